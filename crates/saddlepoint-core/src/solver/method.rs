//! The table of methods. Each is defined in the file of its algorithm.

use serde::{Deserialize, Serialize};

use super::algorithm::Definition;
use super::{exact, ogda, rivals};

macro_rules! methods {
    ($($(#[doc = $doc:literal])+ $variant:ident => $definition:expr,)*) => {
        /// The algorithm to run.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Method {
            $($(#[doc = $doc])+ $variant,)*
        }

        impl Method {
            /// Every method, the default first.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// A sentence or two for someone who chooses among the methods.
            pub fn description(self) -> &'static str {
                match self { $(Self::$variant => concat!($($doc,)+).trim(),)* }
            }

            pub(super) fn definition(self) -> &'static Definition {
                match self { $(Self::$variant => &$definition,)* }
            }
        }
    };
}

methods! {
    /// Optimistic gradient steps, then an exact polish. Needs no tuning.
    Ogda => ogda::tuned::METHOD,
    /// The published algorithm to the letter. Slow to reach a small gap.
    OgdaPlain => ogda::plain::METHOD,
    /// Each player learns from sampled play alone. The gap stays noisy.
    OgdaSampled => ogda::sampled::METHOD,
    /// A classical baseline that solves every stage exactly.
    PolicyIteration => exact::polish::METHOD,
    /// Shapley's baseline. Slow when the discount is near 1.
    ValueIteration => exact::shapley::METHOD,
    /// Plain OGDA without its optimism. It circles a mixed equilibrium.
    Gda => rivals::gda::METHOD,
    /// Plain OGDA with multiplicative weights in place of projections.
    Omwu => rivals::omwu::METHOD,
    /// Policy gradient with one slow player, who alone settles.
    IndependentPg => rivals::policy_gradient::METHOD,
    /// Best responses to beliefs about the opponent. The beliefs converge.
    FictitiousPlay => rivals::fictitious_play::METHOD,
    /// Learns the stages from sampled play, and solves them. It never exploits an opponent.
    MinimaxQ => rivals::minimax_q::METHOD,
    /// Climbs from sampled play, faster when it is losing. It exploits an opponent.
    WolfPhc => rivals::wolf_phc::METHOD,
}

impl Method {
    /// Its name in a menu or a legend.
    pub fn title(self) -> &'static str {
        self.definition().title
    }
}

impl Default for Method {
    fn default() -> Self {
        Self::ALL[0]
    }
}
