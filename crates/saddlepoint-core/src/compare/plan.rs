//! The solves of a comparison, with the defaults that make it fair.

use crate::formats::ParsedSettings;
use crate::formats::json::Node;
use crate::game::{Criterion, Faults};
use crate::solver::{Method, Parameter, Settings, pass_work};
use crate::summary::GameSummary;
use crate::words::word_of;

const DEFAULT_SEEDS: u64 = 5;
/// The default `max_passes` is the largest of these that keeps a run within the work below, or else the last.
const BUDGETS: [u64; 3] = [100_000, 10_000, 1_000];
/// A few seconds.
const WORK_OF_A_RUN: u64 = 4_000_000_000;
/// The default `trajectory_length`, for each state.
const STEPS_FOR_A_STATE: u64 = 30;

/// Methods and seeds, and the settings that they share. Each method takes those that it uses.
///
/// Unless the settings say otherwise, every run starts from random policies, has the same `max_passes`, and samples 30
/// steps for each state in an iteration.
#[derive(Clone, Debug)]
pub struct Comparison {
    /// `None` for those of the defaults that suit the game.
    methods: Option<Vec<Method>>,
    seeds: u64,
    shared: ParsedSettings,
}

impl Comparison {
    /// The methods that are compared unless others are named: those that only learn.
    pub const METHODS: &[Method] = &[
        Method::OgdaPlain,
        Method::OgdaSampled,
        Method::Gda,
        Method::Omwu,
        Method::IndependentPg,
        Method::FictitiousPlay,
        Method::MinimaxQ,
        Method::WolfPhc,
    ];
    /// The most seeds.
    pub const MOST_SEEDS: u64 = 100;

    /// Reads the shared settings from a JSON object. There are 5 `seeds` by default, counted from the setting `seed`.
    pub fn from_json(methods: Option<Vec<Method>>, seeds: Option<u64>, settings: Node, faults: &mut Faults) -> Self {
        let shared = ParsedSettings::from_json_for(settings, Some(methods.as_deref().unwrap_or(Self::METHODS)), faults);
        Self::checked(methods, seeds, shared, faults)
    }

    /// The same from names and texts, as [`ParsedSettings::from_pairs`] reads them.
    pub fn from_pairs<'a>(
        methods: Option<Vec<Method>>,
        seeds: Option<u64>,
        settings: impl IntoIterator<Item = (&'a str, &'a str)>,
        faults: &mut Faults,
    ) -> Self {
        let shared =
            ParsedSettings::from_pairs_for(settings, Some(methods.as_deref().unwrap_or(Self::METHODS)), faults);
        Self::checked(methods, seeds, shared, faults)
    }

    fn checked(methods: Option<Vec<Method>>, seeds: Option<u64>, shared: ParsedSettings, faults: &mut Faults) -> Self {
        let listed = methods.as_deref().unwrap_or(Self::METHODS);
        if listed.is_empty() {
            faults.add("methods", "a comparison needs at least one method");
        }
        for &method in Method::ALL.iter().filter(|method| listed.contains(method)) {
            if listed.iter().filter(|&&other| other == method).count() > 1 {
                faults.add("methods", format!("{} is listed twice", word_of(method)));
            }
            // A regret and a gap cannot be compared, so every method must face the opponent.
            let opponent = Parameter::setting("opponent").filter(|_| shared.is_given("opponent"));
            if let Some(refusal) = opponent.and_then(|setting| setting.refusal_for(method)) {
                faults.add(shared.place_of("opponent"), refusal);
            }
        }
        let seeds = seeds.unwrap_or(DEFAULT_SEEDS);
        if !(1..=Self::MOST_SEEDS).contains(&seeds) {
            faults.add("seeds", format!("expected a whole number from 1 to {}, not {seeds}", Self::MOST_SEEDS));
        }
        Self { methods, seeds, shared }
    }

    /// The settings of each solve, method by method. A method that draws no random numbers runs once.
    pub fn runs(&self, game: &GameSummary) -> Vec<ParsedSettings> {
        let uses = |settings: &Settings, name| Parameter::setting(name).is_some_and(|setting| settings.uses(setting));
        let mut runs = Vec::new();
        for &method in self.methods.as_deref().unwrap_or(Self::METHODS) {
            let mut run = self.shared.for_method(method);
            let is_sampled = uses(&run.scalars, "trajectory_length");
            // Of the default methods, only those that sample can learn such a game.
            if self.methods.is_none() && game.criterion() == Criterion::Total && !is_sampled {
                continue;
            }
            if is_sampled && !run.is_given("trajectory_length") {
                run.scalars.trajectory_length = STEPS_FOR_A_STATE * game.state_count as u64;
            }
            if !run.is_given("max_iterations") {
                run.scalars.max_passes.get_or_insert(default_budget(game));
            }
            let seeds = if uses(&run.scalars, "seed") { self.seeds } else { 1 };
            for _ in 0..seeds {
                runs.push(run.clone());
                run.scalars.seed = run.scalars.seed.wrapping_add(1);
            }
        }
        runs
    }
}

fn default_budget(game: &GameSummary) -> u64 {
    let pass = pass_work(game.state_count, game.cell_count, game.entry_count) as u64;
    BUDGETS.into_iter().find(|passes| passes * pass <= WORK_OF_A_RUN).unwrap_or(BUDGETS[BUDGETS.len() - 1])
}
