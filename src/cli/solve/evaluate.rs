//! `saddlepoint evaluate`: scores the policies in a file against a game.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::AtomicBool;

use clap::Args;
use saddlepoint_core::files::{Policies, WHOLE, read_policies};
use saddlepoint_core::json::{Named, Number, Side};
use saddlepoint_core::parameters::{parse_word, word_of};
use saddlepoint_core::{
    BestResponse, Evaluation, Evaluator, Faults, Game, Initial, Opponent, Player, Simulation, SimulationSettings,
};
use serde_json::{Value, json};

use super::digits::rounded;
use super::flags::GameFlags;
use super::input::{self, as_flag, describe};
use super::table::{played, player_name, printable};
use super::{BAD_INPUT, FAILED, exit_code, tell, write_json};
use crate::cli::Failure;

pub(in crate::cli) const EXAMPLES: &str = "\
Examples:
  saddlepoint evaluate game.csv ours.csv --player row      A table with the columns state, action and probability
  saddlepoint evaluate game.csv '[0.6, 0.3, 0.1]' --player column
  saddlepoint evaluate game.json result.npz --episodes 10000    Both policies of a result, and the spread of their returns

Exit codes: 0 scored, 2 bad input, 1 the scores could not be printed.";

/// Play that is cut short where the discount has fallen this far has lost nothing worth telling.
const NEGLIGIBLE_WEIGHT: f64 = 1e-8;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(in crate::cli) struct Arguments {
    /// The game, in any format that `solve` reads
    game_file: PathBuf,
    /// One policy or both: a file (JSON, .npz, CSV or .xlsx), JSON itself, or "uniform"
    policy: String,
    /// Whose policy it is, if the file does not say; or the one to score, if it has both [values: row, column]
    #[arg(long, value_parser = parse_word::<Player>)]
    player: Option<Player>,
    /// Also simulate so many episodes. A single policy plays its best response
    #[arg(long, value_name = "N")]
    episodes: Option<u64>,
    /// Cut an episode short after so many steps
    #[arg(long, value_name = "N", requires = "episodes")]
    max_steps: Option<u64>,
    /// The seed of the simulation [default: 0]
    #[arg(long, value_name = "N", requires = "episodes")]
    seed: Option<u64>,
    /// Print the scores as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    game: GameFlags,
}

/// One player's policy against a best response.
struct Score {
    player: Player,
    best: BestResponse,
    /// `None` if the game's value is not proved.
    gives_away: Option<f64>,
}

struct Scores {
    game_value: Option<f64>,
    players: Vec<Score>,
    pair: Option<Evaluation>,
    simulation: Option<Simulation>,
    warnings: Vec<String>,
}

pub(in crate::cli) fn run(arguments: &Arguments) -> ExitCode {
    exit_code(evaluate(arguments).map(|()| true))
}

fn evaluate(arguments: &Arguments) -> Result<(), (u8, Failure)> {
    let bad_input = |failure| (BAD_INPUT, failure);
    let mut faults = Faults::default();
    let overrides = input::overrides(&arguments.game, &mut faults);
    faults.or(()).map_err(|faults| bad_input(describe(&faults, as_flag)))?;
    let game = input::read_game(&arguments.game_file, &overrides).map_err(bad_input)?;
    let policies = read(arguments, &game).map_err(bad_input)?;
    let flagged = |at: &str| if ["episodes", "max_steps"].contains(&at) { as_flag(at) } else { at.to_owned() };
    let scores = Scores::of(&game, policies, arguments).map_err(|faults| bad_input(describe(&faults, flagged)))?;
    let mut output = io::stdout().lock();
    let printed =
        if arguments.json { write_json(&scores.as_json(&game), &mut output) } else { scores.write(&game, &mut output) };
    scores.warnings.iter().for_each(|warning| tell("warning", warning));
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err((FAILED, format!("cannot print: {error}"))),
        _ => Ok(()),
    }
}

fn read(Arguments { policy, player, .. }: &Arguments, game: &Game) -> Result<Policies, Failure> {
    let (name, bytes) = match policy.trim_start() {
        "uniform" => ("policy", br#""uniform""#.to_vec()),
        json if json.starts_with(['{', '[']) => ("policy", json.into()),
        _ => (policy.as_str(), std::fs::read(policy).map_err(|error| format!("cannot read {policy}: {error}"))?),
    };
    let in_file = |at: &str| if at == WHOLE { name.to_owned() } else { format!("{name}: {at}") };
    let mut found = read_policies(bytes.into(), game, *player).map_err(|faults| describe(&faults, in_file))?;
    found.row = found.row.filter(|_| *player != Some(Player::Column));
    found.column = found.column.filter(|_| *player != Some(Player::Row));
    match found.row.is_some() || found.column.is_some() {
        true => Ok(found),
        false => Err(format!("--player: {name} has only the other player's policy")),
    }
}

impl Scores {
    fn of(game: &Game, policies: Policies, arguments: &Arguments) -> Result<Self, Faults> {
        let never = AtomicBool::new(false);
        let evaluator = Evaluator::new(game, &never);
        let Policies { row, column, mut warnings, .. } = policies;
        warnings.extend_from_slice(game.warnings());
        let game_value =
            evaluator.game_value(Initial::default()).map_err(|cause| warnings.push(format!("The {cause}."))).ok();
        let mut players = Vec::new();
        for (player, policy) in [(Player::Row, &row), (Player::Column, &column)] {
            if let Some(policy) = policy.clone() {
                let best = evaluator.best_response(&Opponent { player, policy })?;
                let gives_away = game_value.map(|value| best.opponent_exploitability(game, value));
                players.push(Score { player, best, gives_away });
            }
        }
        let pair =
            row.as_ref().zip(column.as_ref()).map(|(row, column)| evaluator.evaluate(row, column)).transpose()?;
        let simulate = |episodes| {
            let mut settings = SimulationSettings::default();
            settings.episodes = episodes;
            settings.max_steps = arguments.max_steps;
            settings.seed = arguments.seed.unwrap_or(settings.seed);
            let [row, column] = [&row, &column].map(|given| given.as_ref().unwrap_or(&players[0].best.policy));
            evaluator.simulate(row, column, settings)
        };
        let simulation = arguments.episodes.map(simulate).transpose()?;
        Ok(Self { game_value, players, pair, simulation, warnings })
    }

    fn as_json(&self, game: &Game) -> Value {
        let mut all =
            json!({"game_value": self.game_value.map(Number), "read_as": game.read_as(), "warnings": self.warnings});
        for Score { player, best, gives_away } in &self.players {
            all[word_of(player)] = json!({
                "guarantee": Number(best.value),
                "exploitability": gives_away.map(Number),
                "best_response": Side::of(game, best.player).by_action(&best.policy, false),
            });
        }
        let side = Side::of(game, Player::Row);
        match &self.pair {
            Some(pair) => {
                let scores = [
                    ("value", pair.value),
                    ("gap", pair.gap),
                    ("nash_conv", pair.nash_conv),
                    ("exploitability", pair.exploitability),
                ];
                scores.into_iter().for_each(|(name, score)| all[name] = json!(Number(score)));
                for (name, numbers) in [("values", &pair.values), ("lower", &pair.lower), ("upper", &pair.upper)] {
                    all[name] = json!(side.by_state(numbers, false));
                }
            }
            None => all["exploitability"] = json!(self.players[0].gives_away.map(Number)),
        }
        if let Some(simulation) = &self.simulation {
            all["simulation"] = json!(simulation.named(game));
        }
        all
    }

    fn write(&self, game: &Game, output: &mut impl Write) -> io::Result<()> {
        let size = self.players.iter().flat_map(|score| &score.best.values).filter(|value| value.is_finite());
        let noise = 1e-9 * size.fold(1e-3, |most: f64, value| most.max(value.abs()));
        let shown = |number: f64| rounded(number, noise);
        writeln!(output, "{}", printable(game.read_as()))?;
        if let Some(value) = self.game_value {
            writeln!(output, "With best play by both, the value is {}", shown(value))?;
        }
        for Score { player, best, gives_away } in &self.players {
            let who = player_name(game, *player, false);
            let loss = gives_away.map_or(String::new(), |loss| format!(", so it gives away {}", shown(loss)));
            writeln!(output, "\n{who}'s policy: against a best response the value is {}{loss}", shown(best.value))?;
            let response = played(game, &best.policy, best.player, game.start_state(), false);
            if let Some([action, _]) =
                response.first().filter(|_| game.actions(best.player, game.start_state()).len() > 1)
            {
                writeln!(output, "That response starts with {action}")?;
            }
        }
        if let Some(pair) = &self.pair {
            let [value, nash_conv, half] = [pair.value, pair.nash_conv, pair.exploitability].map(shown);
            writeln!(output, "\nAgainst each other: value {value}, nash_conv {nash_conv}, exploitability {half}")?;
        }
        if let Some(simulation) = &self.simulation {
            let Simulation { episodes, max_steps, truncated, .. } = simulation;
            let error = rounded(simulation.standard_error, simulation.standard_error / 100.0);
            writeln!(output, "\nOver {episodes} episodes: mean {}, standard error {error}", shown(simulation.mean))?;
            let levels =
                simulation.quantiles.iter().map(|&(level, total)| format!("{}%: {}", 100.0 * level, shown(total)));
            writeln!(output, "Quantiles  {}", levels.collect::<Vec<_>>().join("  "))?;
            if *truncated > 0 && game.discount().powf(*max_steps as f64) > NEGLIGIBLE_WEIGHT {
                writeln!(output, "{truncated} episode(s) were cut short after {max_steps} steps")?;
            }
        }
        Ok(())
    }
}
