//! What a solve is asked to do.
//!
//! Each setting is declared here, once. Its parser, flag, query parameter, schema and form field follow from that.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::algorithm::Finish;
use super::method::Method::{
    self, FictitiousPlay, Gda, IndependentPg, MinimaxQ, Ogda, OgdaPlain, OgdaSampled, Omwu, PolicyIteration,
    ValueIteration, WolfPhc,
};
use super::parameter::{Domain, Parameter, Range};
use super::report::Phase;
use super::trajectory::{generator, two_uniforms};
use crate::game::{Criterion, Faults, Layout, Opponent, Player, Policy};
use crate::words::word_of;

const EXACT: &[Method] = &[Ogda, PolicyIteration, ValueIteration];
const LEARNING: &[Method] =
    &[Ogda, OgdaPlain, OgdaSampled, Gda, Omwu, IndependentPg, FictitiousPlay, MinimaxQ, WolfPhc];
const WITH_STEP: &[Method] = &[Ogda, OgdaPlain, OgdaSampled, Gda, Omwu, IndependentPg, WolfPhc];
const WITH_CRITIC: &[Method] = &[Ogda, OgdaPlain, OgdaSampled, Gda, Omwu, FictitiousPlay, MinimaxQ, WolfPhc];
const SAMPLED: &[Method] = &[OgdaSampled, MinimaxQ, WolfPhc];
/// The default of `max_iterations` where `max_passes` is meant to end the solve.
const ENOUGH_ITERATIONS: u64 = 1_000_000_000;
/// A larger step times the largest payoff could overflow.
const LARGEST_STEP: f64 = 1e150;

/// The first of its arguments, or else the second.
macro_rules! either {
    ([$($first:tt)+] [$($second:tt)+]) => { $($first)+ };
    ([] [$($second:tt)+]) => { $($second)+ };
}

/// A setting that has no default value is optional.
macro_rules! field_type {
    ($kind:ty, $default:expr) => { $kind };
    ($kind:ty) => { Option<$kind> };
}

/// Makes the struct, its setters and the table. A setting whose domain is an object is not serialized.
macro_rules! settings {
    ($(
        $(#[doc = $help:literal])+
        $(#[serde($serde:ident)])?
        $name:ident: $kind:ty $(= $default:expr)? => { domain: $domain:expr $(, $key:ident: $value:expr)* $(,)? }
    )*) => {
        /// How to solve. Start from the default, and change what you need with a setter or a field.
        ///
        /// ```
        /// use saddlepoint_core::{Method, Settings, StepSize};
        ///
        /// let settings = Settings::default().method(Method::OgdaPlain).step_size(StepSize::Fixed(0.1));
        /// assert_eq!(settings.tolerance, None);
        /// ```
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        #[non_exhaustive]
        pub struct Settings {
            $($(#[doc = $help])+ $(#[serde($serde)])? pub $name: field_type!($kind $(, $default)?),)*
            /// Whether the first policies that `initial` does not give are drawn from `seed`. In JSON and in flags
            /// that is `initial` with the value `"random"`.
            #[serde(skip_serializing_if = "std::ops::Not::not")]
            pub random_initial: bool,
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($name: either!([$($default)?] [None]),)* random_initial: false }
            }
        }

        impl Settings {
            $($(#[doc = $help])+
            #[must_use]
            pub fn $name(self, value: $kind) -> Self {
                Self { $name: value.into(), ..self }
            })*
        }

        impl Settings {
            /// The names of the settings that differ from their defaults.
            pub(crate) fn changed(&self) -> impl Iterator<Item = &'static str> {
                let default = Self::default();
                let names = [$((self.$name != default.$name).then_some(stringify!($name)),)*];
                names.into_iter().flatten()
            }
        }

        /// Every setting, in the order of the manual.
        pub const SETTINGS: &[Parameter] = &[$(Parameter {
            $($key: $value,)*
            default: || Settings::default().value(stringify!($name)),
            ..Parameter::new(stringify!($name), concat!($($help,)+).trim_ascii(), $domain)
        },)*];
    };
}

settings! {
    /// The algorithm to run.
    method: Method = Method::default() => { domain: Domain::words::<Method>("Method"), label: "Method" }
    /// The gap to reach, in payoff units; 0 runs to a limit.
    tolerance: f64 => { domain: Domain::Number(Range::from(0.0)), label: "Tolerance", unset: "1e-6 of the payoff range" }
    /// Each state's bounds must also come within this share of its stakes.
    relative_tolerance: f64 => {
        domain: Domain::Number(Range::above(0.0)), label: "Share of the stakes", unset: "1e-6, or off with a tolerance",
    }
    /// The most updates to make.
    max_iterations: u64 => { domain: Domain::Integer { least: 1 }, label: "Most iterations", unset: "set by the method" }
    /// The most work to do, in passes over the game.
    max_passes: u64 => { domain: Domain::Integer { least: 1 }, label: "Most passes", unset: "no limit" }
    /// The longest to solve for.
    time_limit_seconds: f64 = 3600.0 => { domain: Domain::Number(Range::above(0.0)), label: "Time limit (s)" }
    /// False leaves the exact phase out.
    polish: bool = true => { domain: Domain::Boolean, label: "Exact polish", methods: &[Ogda] }
    /// Which optimal policies to return. Maximum entropy gives equal actions equal shares.
    equilibrium: Equilibrium = Equilibrium::Any => {
        domain: Domain::words::<Equilibrium>("Equilibrium"), label: "Equilibrium", methods: EXACT,
    }
    /// A step on the game's own payoffs, or a rule. The theory's step is the paper's bound over the payoff range.
    step_size: StepSize = StepSize::Auto => {
        domain: Domain::NumberOrWord(Range::above(0.0).up_to(LARGEST_STEP), &["auto", "theory"]),
        label: "Step size",
        methods: WITH_STEP,
    }
    /// The second step over the first: the column player's in independent_pg, and the losing step in wolf_phc.
    step_ratio: f64 => {
        domain: Domain::Number(Range::from(1e-6).up_to(1e6)),
        label: "Step ratio",
        unset: "100 for independent_pg, 2 for wolf_phc",
        methods: &[IndependentPg, WolfPhc],
    }
    /// How fast the critic follows its target. The harmonic schedule is the paper's.
    critic_rate: CriticRate = CriticRate::Auto => {
        domain: Domain::NumberOrWord(Range::above(0.0).up_to(1.0), &["auto", "harmonic"]),
        label: "Critic rate",
        methods: WITH_CRITIC,
    }
    /// The iterations between snapshots.
    snapshot_every: u64 => { domain: Domain::Integer { least: 1 }, label: "Snapshot every", unset: "spaced geometrically" }
    /// The iterations between measurements of the gap.
    metrics_every: u64 => { domain: Domain::Integer { least: 1 }, label: "Metrics every", unset: "spaced geometrically" }
    /// The steps sampled for each update.
    trajectory_length: u64 = 10_000 => {
        domain: Domain::Integer { least: 1 }, label: "Trajectory length", methods: SAMPLED,
    }
    /// Twice the share of uniform play: the paper's epsilon-prime. For minimax_q the default is 1.
    exploration: f64 = 0.04 => {
        domain: Domain::Number(Range::from(0.0).up_to(1.0)), label: "Exploration", methods: SAMPLED,
    }
    /// What is assumed of the states and actions that a trajectory missed.
    unvisited: Unvisited = Unvisited::Neutral => {
        domain: Domain::words::<Unvisited>("Unvisited"), label: "Unvisited actions", methods: &[OgdaSampled],
    }
    /// The seed of sampled play. With a random initial, every method takes one.
    seed: u64 = 0 => { domain: Domain::Integer { least: 0 }, label: "Seed", methods: SAMPLED }
    /// A player and the policy that it keeps to. The other player learns, and the gap is its regret.
    #[serde(skip)]
    opponent: Opponent => { domain: Domain::Object { type_name: "Opponent" }, methods: LEARNING }
    /// Where to start: "uniform", "random", an earlier result, or any of both policies and a critic.
    #[serde(skip)]
    initial: Initial = Initial::default() => { domain: Domain::Object { type_name: "Initial" } }
}

/// The size of a gradient step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StepSize {
    /// Set by the game.
    Auto,
    /// The paper's bound, divided by the payoff range.
    Theory,
    /// A step on the game's own payoffs.
    #[serde(untagged)]
    Fixed(f64),
}

/// How fast the critic follows its target.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CriticRate {
    /// Set by the method.
    Auto,
    /// The paper's `(H + 1) / (H + t)`.
    Harmonic,
    /// A rate in (0, 1].
    #[serde(untagged)]
    Constant(f64),
}

/// Which of a game's equilibria to return, if it has several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Equilibrium {
    /// The first that is found.
    #[default]
    Any,
    /// In each state, the optimal policy of greatest entropy.
    MaxEntropy,
}

/// What a learner assumes of what it did not see.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unvisited {
    /// An unseen action gets its state's mean, and an unseen state no update.
    #[default]
    Neutral,
    /// Both count as zero, as published.
    Zero,
}

/// Where a solve starts. An earlier [`Solution`](crate::Solution) converts to one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Initial {
    /// By default, uniform play.
    pub row_policy: Option<Policy>,
    /// By default, uniform play.
    pub column_policy: Option<Policy>,
    /// A value for each state. By default, 0.
    pub critic: Option<Vec<f64>>,
}

impl Initial {
    /// Draws the policies that are not given, each mix evenly from all that there are.
    pub(super) fn draw(&mut self, [rows, columns]: [&Layout; 2], seed: u64) {
        // Sampled play counts its generators from 1.
        let mut random = generator(seed, 0);
        for (layout, given) in [(rows, &mut self.row_policy), (columns, &mut self.column_policy)] {
            // The offset keeps a weight from being 0 or infinite.
            let weight = |_| -(two_uniforms(&mut random).0 + 0.5f64.powi(33)).ln();
            let mut policy: Policy = (0..layout.action_count()).map(weight).collect();
            for actions in layout.groups() {
                let total: f64 = policy[actions.clone()].iter().sum();
                policy[actions].iter_mut().for_each(|weight| *weight /= total);
            }
            given.get_or_insert(policy);
        }
    }
}

impl Parameter {
    /// The setting of this name.
    pub fn setting(name: &str) -> Option<&'static Self> {
        SETTINGS.iter().find(|setting| setting.name == name)
    }
}

impl Settings {
    /// The defaults that suit a method. They differ from `Settings::default().method(method)` in `exploration`.
    pub fn for_method(method: Method) -> Self {
        let settings = Self::default().method(method);
        match method {
            // It must see every pair of actions, and how it plays does not bias what it learns.
            MinimaxQ => settings.exploration(1.0),
            _ => settings,
        }
    }

    /// Whether the solve reads a setting.
    pub fn uses(&self, setting: &Parameter) -> bool {
        setting.is_used_by(self.method) || (setting.name == "seed" && self.random_initial)
    }

    /// A scalar setting as JSON. Null if it is not set.
    pub fn value(&self, name: &str) -> Value {
        json!(self)[name].take()
    }

    /// The most updates to make: `max_iterations`, or else the method's default, which `max_passes` lifts.
    pub fn iteration_limit(&self) -> u64 {
        let default =
            if self.max_passes.is_some() { ENOUGH_ITERATIONS } else { self.method.definition().max_iterations };
        self.max_iterations.unwrap_or(default)
    }

    /// Fills in the defaults that depend on the method, or on a game with this payoff scale.
    pub(crate) fn resolved(mut self, payoff_scale: f64) -> Self {
        if self.tolerance.is_none() {
            self.tolerance = Some(payoff_scale / 1e6);
            self.relative_tolerance.get_or_insert(1e-6);
        }
        self.max_iterations = Some(self.iteration_limit());
        self.step_ratio = matches!(self.method, IndependentPg | WolfPhc).then(|| self.ratio_of_steps());
        self
    }

    /// Records each scalar that lies outside its domain.
    pub(crate) fn check_domains(&self, faults: &mut Faults) {
        let values = json!(self);
        for setting in self.changed().filter_map(Parameter::setting).filter(|setting| setting.is_scalar()) {
            match &values[setting.name] {
                value if setting.domain.contains(value) => {}
                // JSON has no infinity and no NaN.
                Value::Null => faults.add(setting.name, format!("expected {}, and finite", setting.domain)),
                value => faults.add(setting.name, format!("expected {}, not {value}", setting.domain)),
            }
        }
    }

    /// Why these settings cannot serve a game of this kind, if they cannot: the setting to change, and how.
    /// `can_end` says that play can end from every state.
    pub(crate) fn refusal_for(&self, criterion: Criterion, can_end: bool) -> Option<(&'static str, String)> {
        if self.step_size == StepSize::Theory && self.method.definition().phase == Phase::Learning {
            let method = word_of(self.method);
            return Some(("step_size", format!("the theory's step is OGDA's: give {method} \"auto\" or a number")));
        }
        if self.equilibrium == Equilibrium::MaxEntropy && (!self.solves_stages() || self.opponent.is_some()) {
            return Some((
                "equilibrium",
                "max_entropy needs an exact equilibrium: leave the polish on, and give no opponent".into(),
            ));
        }
        let (kind, others) = match criterion {
            Criterion::Horizon(_) if !self.solves_stages() => {
                ("a horizon", "ogda, policy_iteration or value_iteration")
            }
            Criterion::Total if SAMPLED.contains(&self.method) => match can_end {
                true => return None,
                false => {
                    ("cycles and no discount, in which play can never end from some state", "ogda or policy_iteration")
                }
            },
            Criterion::Total if !self.ends_exactly() && can_end => (
                "cycles and no discount",
                "ogda or policy_iteration; or to learn it, ogda_sampled, minimax_q or wolf_phc",
            ),
            Criterion::Total if !self.ends_exactly() => ("cycles and no discount", "ogda or policy_iteration"),
            _ => return None,
        };
        if self.method.definition().finish == Finish::Polish {
            return Some(("polish", format!("a game with {kind} needs the polish: leave it on")));
        }
        let method = word_of(self.method);
        Some(("method", format!("the method {method} cannot solve a game with {kind}: use {others}")))
    }

    /// The tolerance of settings that are resolved.
    pub(super) fn gap_tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(0.0)
    }

    /// `step_ratio`, or else the method's default.
    pub(super) fn ratio_of_steps(&self) -> f64 {
        self.step_ratio.unwrap_or(if self.method == IndependentPg { 100.0 } else { 2.0 })
    }

    pub(super) fn fixed_player(&self) -> Option<Player> {
        self.opponent.as_ref().map(|opponent| opponent.player)
    }

    /// Whether the iterates are the paper's, which play every action at first, with the user's own step.
    pub(super) fn is_to_the_letter(&self) -> bool {
        self.method.definition().returns_last && matches!(self.step_size, StepSize::Fixed(_))
    }

    /// Whether the method's last phase solves each stage exactly.
    pub(crate) fn solves_stages(&self) -> bool {
        self.ends_exactly() || self.method.definition().finish == Finish::Backup
    }

    /// Whether the method's last phase takes a few exact steps, rather than many small ones.
    pub(super) fn ends_exactly(&self) -> bool {
        let finish = self.method.definition().finish;
        finish == Finish::Exact || (finish == Finish::Polish && self.polish)
    }
}
