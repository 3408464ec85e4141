//! A file that holds one player's policy, or both: a result in any format, or the policies alone.

use super::archive::Container;
use super::json::{Document, Kind};
use super::npz::ResultFile;
use super::{Side, Source, WHOLE, read_policy, table, text};
use crate::game::{Faults, Game, Player, Policy};
use crate::words::word_of;

const PLAYERS: [Player; 2] = [Player::Row, Player::Column];

/// The policies in a file, checked against their game.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Policies {
    /// The row player's, if the file has it.
    pub row: Option<Policy>,
    /// The column player's, if the file has it.
    pub column: Option<Policy>,
    /// What was adjusted in them.
    pub warnings: Vec<String>,
}

/// Reads `row_policy` and `column_policy`, or one of them, from JSON or an `.npz` file; or a table with the columns
/// state, player, action and probability. `player` says whose policy it is if the file does not.
///
/// # Errors
///
/// The file holds no policy, or one that does not fit the game.
pub fn read_policies(mut source: Source, game: &Game, player: Option<Player>) -> Result<Policies, Faults> {
    let mut warnings = Vec::new();
    let has_no_choice = |player: Player| game.action_count(player) == game.state_count();
    let player = player.or_else(|| PLAYERS.into_iter().find(|player| has_no_choice(player.other())));
    let found = match Container::of(&mut source)? {
        Some(container) if container.has_member(".npy") => {
            let mut file = ResultFile::open(&mut source, game)?;
            file.check_names()?;
            [file.policy(Player::Row)?, file.policy(Player::Column)?]
        }
        Some(_) => table::policies::read(source, game, player)?.unwrap_or_default(),
        None => {
            let content = text::decode(source.into_bytes()?)?.content;
            match content.trim_start().starts_with(['{', '[']) || content.trim() == "\"uniform\"" {
                true => from_json(&Document::parse(content, "")?, game, player, &mut warnings)?,
                false => table::policies::read(content.into_bytes().into(), game, player)?.unwrap_or_default(),
            }
        }
    };
    if found == [None, None] {
        return Err(Faults::one(WHOLE, "there is no row_policy and no column_policy here"));
    }
    let is_stationary = |player: Player| {
        found[player as usize].as_ref().is_some_and(|policy| policy.len() == game.action_count(player))
    };
    if game.step_count() > 1 && PLAYERS.into_iter().any(is_stationary) {
        warnings.push("These policies are played alike in every step of the horizon. Of a result, only the .npz file has every step's.".into());
    }
    let [row, column] = PLAYERS.map(|player| {
        let name = format!("{}_policy", word_of(player));
        let given = found[player as usize].as_ref()?;
        Some(game.playable(player, given, &name).map(|policy| {
            if policy.iter().zip(given).any(|(new, old)| (new - old).abs() > 1e-6) {
                warnings.push(format!("The probabilities of {name} were rescaled to sum to 1."));
            }
            policy.into_owned()
        }))
    });
    Ok(Policies { row: row.transpose()?, column: column.transpose()?, warnings })
}

fn from_json(
    document: &Document,
    game: &Game,
    player: Option<Player>,
    warnings: &mut Vec<String>,
) -> Result<[Option<Policy>; 2], Faults> {
    let root = document.root();
    let mut faults = Faults::default();
    let mut found = [None, None];
    let mut names_player = false;
    if root.kind() == Kind::Object {
        root.entries(&mut faults, |key, node, faults| {
            if let Some(player) = PLAYERS.into_iter().find(|&player| key == format!("{}_policy", word_of(player))) {
                names_player = true;
                found[player as usize] = read_policy(node, Side::of(game, player), faults, warnings);
            } else if key.ends_with("policy") && names_player {
                faults.add(node, "expected row_policy or column_policy");
            }
        });
    }
    match player {
        _ if names_player => {}
        Some(player) => found[player as usize] = read_policy(root, Side::of(game, player), &mut faults, warnings),
        None => faults.add(
            WHOLE,
            "give row_policy or column_policy, or say whose policy this is with `player=row` or `player=column`",
        ),
    }
    faults.or(found)
}
