//! Turns a solve that has stopped into its result.

use std::time::{Duration, Instant};

use super::stopping::Standing;
use super::{Certified, Solver};
use crate::game::OUTLIER;
use crate::solver::certificate::Certificate;
use crate::solver::report::{Metric, Phase, Snapshot, Termination};
use crate::solver::settings::{Equilibrium, Settings};
use crate::solver::solution::Solution;

/// How long an interrupted solve may spend on tightening its last bounds.
const GRACE: Duration = Duration::from_millis(250);

/// All that a solve leaves.
#[derive(Debug)]
#[non_exhaustive]
pub struct Finished {
    /// The result.
    pub solution: Solution,
    /// The last metric.
    pub metric: Metric,
    /// The last iterate; `None` if that is the solution's policies and values.
    pub snapshot: Option<Snapshot>,
}

impl Solver<'_> {
    /// The result, once a step has said `done`.
    pub fn finish(mut self) -> Finished {
        let mut warnings = self.algorithm.warnings(self.engine.game);
        let (reason, last, last_standing) = self.ending.take().unwrap_or_else(|| {
            let reason = self.interruption().unwrap_or(Termination::TimeLimit);
            self.engine.interrupt_on(None, Some(Instant::now() + GRACE));
            let (certificate, standing) = self.certify(self.effort(false));
            if self.engine.is_interrupted() {
                warnings.push(HURRIED.to_owned());
            }
            (reason, certificate, standing)
        });

        let earlier = self.best.take().filter(|best| best.standing.rank() < last_standing.rank());
        let is_learned = matches!(self.position.last_phase(), Phase::Ogda | Phase::Learning);
        let snapshot = (earlier.is_some() || is_learned).then(|| self.snapshot());
        let mut pair = earlier.unwrap_or_else(|| {
            let iterate = self.algorithm.iterate();
            Certified {
                x: iterate.x.into_owned(),
                y: iterate.y.into_owned(),
                certificate: last,
                standing: last_standing,
            }
        });
        let mut converged = self.has_converged(&pair, reason);
        let mut termination = if converged { Termination::Converged } else { reason };
        warnings.splice(..0, advice(termination, pair.standing, self.settings));
        if let Some(most) = self.settings.max_passes.filter(|&most| self.passes() > 2.0 * most as f64) {
            warnings.push(format!(
                "An iteration is never cut short, so this solve did the work of {:.0} passes, though max_passes is {most}. \
                 With sampled play, a lower trajectory_length makes iterations shorter.",
                self.passes()
            ));
        }
        if self.settings.equilibrium == Equilibrium::MaxEntropy {
            match converged.then(|| self.spread(&pair)).flatten() {
                Some(spread) => pair = spread,
                None if converged => {
                    converged = false;
                    termination = self.interruption().unwrap_or(Termination::PrecisionLimit);
                    warnings.insert(0, NOT_SPREAD.to_owned());
                }
                None => warnings
                    .push("These policies are not those of greatest entropy, which need a converged solve.".into()),
            }
        }
        let Certified { x, y, certificate, .. } = pair;
        let metric = self.metric(&certificate);
        let Certificate { lower, upper, values, gap } = certificate;

        let objective = self.engine.game.objective();
        let (lower, upper) = objective.orient_bounds(lower, upper);
        let mut solution = Solution {
            value_bounds: self.engine.game.start().bounds(&lower, &upper),
            layouts: Default::default(),
            step: 0,
            converged,
            termination,
            gap,
            value: metric.value,
            iterations: metric.iteration,
            phases: self.position.phases,
            elapsed_seconds: metric.elapsed_seconds,
            warnings,
            values: objective.orient_all(values),
            lower,
            upper,
            row_policy: x,
            column_policy: y,
        };
        self.task.extend_solution(&mut solution);
        Finished { solution, metric, snapshot }
    }

    fn interruption(&self) -> Option<Termination> {
        match self.engine.is_stopped() {
            true => Some(Termination::Cancelled),
            false => self.engine.is_interrupted().then_some(Termination::TimeLimit),
        }
    }

    pub(super) fn has_converged(
        &self,
        Certified { x, y, certificate, standing }: &Certified,
        reason: Termination,
    ) -> bool {
        let has_run_its_course =
            matches!(reason, Termination::PrecisionLimit | Termination::IterationLimit | Termination::PassLimit);
        let is_excused = standing.shortfall.is_some_and(|shortfall| {
            let is_harmless = shortfall.is_moot && shortfall.width < self.engine.game.least_payoff() / OUTLIER;
            is_harmless || (has_run_its_course && self.is_excused(x, y, certificate) && !self.engine.is_interrupted())
        });
        standing.is_met || is_excused
    }
}

const NOT_SPREAD: &str = "These policies meet the tolerance, but are not those of greatest entropy, which were not proved \
                          to meet it. Allow more time or a larger tolerance, or use the equilibrium any.";

const HURRIED: &str = "There was no time to finish the last best responses. The bounds hold, but the policies may \
                       guarantee more: evaluate them to see.";

const UNBOUNDED: &str = "Stopped with an infinite gap: in some state, one of the bounds is infinite and the other is not. \
                         Either no stationary policy earns an infinite value there, or play lasts too long for doubles. \
                         Each state's own bounds hold.";

/// What to change so that the solve converges.
fn advice(termination: Termination, standing: Standing, settings: &Settings) -> Option<String> {
    let max_iterations = settings.iteration_limit();
    let time_limit_seconds = settings.time_limit_seconds;
    let faster = if settings.ends_exactly() { "" } else { settings.method.definition().advice };
    let (miss, setting, reached) = match standing.shortfall.zip(settings.relative_tolerance) {
        Some((shortfall, share)) => {
            let reached = shortfall.ratio * share;
            let miss = format!(
                "bounds {} apart in state {}. That is {} of its stakes, above the relative_tolerance of {}",
                rounded(shortfall.width),
                shortfall.state,
                rounded(reached),
                rounded(share)
            );
            (miss, "relative_tolerance", reached)
        }
        None => {
            let miss = format!(
                "a gap of {}, above the tolerance of {}",
                rounded(standing.gap),
                rounded(settings.gap_tolerance())
            );
            (miss, "tolerance", standing.gap)
        }
    };
    let (cause, remedy) = match termination {
        Termination::Converged => return None,
        Termination::IterationLimit => {
            (format!("Stopped after {max_iterations} iterations"), format!("Raise max_iterations{faster}."))
        }
        Termination::PassLimit => {
            let passes = settings.max_passes.unwrap_or_default();
            (format!("Stopped after the work of {passes} passes"), format!("Raise max_passes{faster}."))
        }
        Termination::TimeLimit => {
            (format!("Stopped after {time_limit_seconds} seconds"), format!("Raise time_limit_seconds{faster}."))
        }
        Termination::PrecisionLimit if reached.is_infinite() => {
            return Some(UNBOUNDED.to_owned());
        }
        Termination::PrecisionLimit if standing.shortfall.is_some() && reached >= 0.5 => (
            "Stopped at the limit of double precision".to_owned(),
            "Next to nothing is at stake there: give a tolerance, which turns the relative rule off.".to_owned(),
        ),
        Termination::PrecisionLimit => (
            "Stopped at the limit of double precision".to_owned(),
            format!("Raise {setting} to {} or more{faster}.", rounded(1.1 * reached)),
        ),
        Termination::Cancelled => {
            ("Cancelled".to_owned(), "To carry on, solve again with this result as initial.".to_owned())
        }
    };
    Some(format!("{cause} with {miss}. {remedy}"))
}

/// Three digits, with an exponent only if it would take many zeros.
fn rounded(number: f64) -> String {
    let short: f64 = format!("{number:.2e}").parse().unwrap_or(number);
    if short == 0.0 || (1e-3..1e6).contains(&short) { short.to_string() } else { format!("{short:e}") }
}
