//! The graph's part of a best response: infinite values, and cycles that cost nothing.
//!
//! What is left is a shortest-path problem, in which play that never ends loses without end.

use std::collections::VecDeque;

use super::Answer;
use super::iteration::{self, Solved};
use super::mdp::{Mdp, Target};
use crate::game::{Incoming, TRANSIENT, graph, span};
use crate::solver::engine::Engine;
use crate::solver::kernels::{larger, smaller};

/// The origin of a choice to stay for ever.
const STAY: usize = u32::MAX as usize;
const NO_PICK: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Search<'a> {
    pub engine: &'a Engine<'a>,
    /// What play that never ends pays.
    pub unfinished: f64,
    /// How far a bound may lie beyond the true value.
    pub accuracy: f64,
    pub may_merge: bool,
}

impl Search<'_> {
    /// Solves the strongly connected parts, each after those that it leads to.
    pub fn solve(self, mdp: &Mdp, guess: &[f64]) -> Answer {
        let graph = mdp.graph();
        let mut answer = Answer::constant(mdp, 0.0);
        let mut place = vec![TRANSIENT; mdp.node_count()];
        let mut part = Mdp::new(mdp.error);
        self.engine.count(3 * mdp.work());
        graph::components(
            mdp.node_count(),
            |node| graph.neighbours(node),
            |members| {
                let target = |next: usize, place: &[u32]| match place[next] {
                    TRANSIENT => Target::Exit(answer.values[next]),
                    node => Target::Node(node),
                };
                let mut members = std::borrow::Cow::Borrowed(members);
                if members.len() > 1 {
                    members.to_mut().sort_unstable();
                }
                members.iter().zip(0..).for_each(|(&node, index)| place[node as usize] = index);
                part.clear();
                for &node in members.iter() {
                    graph
                        .choices(node as usize)
                        .for_each(|choice| part.copy_choice(mdp, choice, |next| target(next, &place)));
                    part.end_node();
                }
                let mut record = |index: usize, pick: usize, value: f64| {
                    let node = members[index] as usize;
                    answer.picks[node] = part.choices.get(pick).map_or(0, |choice| choice.origin);
                    answer.values[node] = value;
                    place[node] = TRANSIENT;
                };
                if members.len() == 1 {
                    let (pick, value) = part.best_alone(0, self.unfinished);
                    return record(0, pick, value);
                }
                let guess: Vec<f64> = members.iter().map(|&node| guess[node as usize]).collect();
                let Answer { values, picks } = self.solve_connected(&part, &guess);
                (0..members.len()).for_each(|index| record(index, picks[index] as usize, values[index]));
            },
        );
        answer
    }

    fn solve_connected(self, mdp: &Mdp, guess: &[f64]) -> Answer {
        // An interrupted search takes the bound that needs no solving.
        let solved = (!self.engine.is_interrupted()).then(|| self.reduce(mdp, guess));
        solved.flatten().unwrap_or_else(|| {
            let level = (0..mdp.choices.len()).map(|choice| mdp.level(choice)).fold(f64::NEG_INFINITY, larger);
            let may_stay = mdp.choices.iter().any(|choice| choice.leak == 0.0);
            Answer::constant(mdp, if may_stay { larger(level, self.unfinished) } else { level })
        })
    }

    /// `None` if it was interrupted.
    fn reduce(self, mdp: &Mdp, guess: &[f64]) -> Option<Answer> {
        let end_components = |mut is_kept: Vec<bool>| {
            if !is_kept.contains(&true) {
                return Some((is_kept, vec![TRANSIENT; mdp.node_count()]));
            }
            self.engine.count(4 * mdp.work());
            let component = mdp.graph().end_components(&mut is_kept, || self.engine.is_interrupted())?;
            Some((is_kept, component))
        };
        let earns = |choice: usize| {
            mdp.choices[choice].leak == 0.0 && (mdp.choices[choice].earns() || self.unfinished == f64::INFINITY)
        };
        let all = || 0..mdp.choices.len();
        let may_earn = all().any(earns);
        let (is_recurrent, _) =
            end_components(mdp.choices.iter().map(|choice| may_earn && choice.leak == 0.0).collect())?;
        let is_endless = |choice: usize| is_recurrent[choice] && earns(choice);
        if all().any(|choice| is_endless(choice) || mdp.choices[choice].gain == f64::INFINITY) {
            return Some(win_without_end(mdp, &is_recurrent, is_endless));
        }

        let (is_idle, component) = end_components(mdp.choices.iter().map(|choice| choice.is_free()).collect())?;
        if !is_idle.contains(&true) {
            return Some(self.avoid_ruin(mdp, guess));
        }
        let classes = Classes::of(&component);
        let quotient = classes.quotient(
            mdp,
            |choice| !is_idle[choice],
            |node| (component[node] != TRANSIENT).then_some(self.unfinished),
        );
        let solved = self.avoid_ruin(&quotient, &classes.lower(guess));

        // Each idle component walks to the node that has its exit, or idles on.
        let mut attractor = Attractor::new(mdp);
        for (class, &pick) in solved.picks.iter().enumerate() {
            let members = classes.members(class).iter().map(|&node| node as usize);
            let exit = quotient.choices[pick as usize].origin as usize;
            members.for_each(|node| attractor.pick(node, |choice| choice == exit || (exit == STAY && is_idle[choice])));
        }
        attractor.spread(|choice| is_idle[choice]);
        Some(Answer { values: classes.lift(&solved.values), picks: attractor.picks })
    }

    /// Takes out the nodes from which play cannot surely end, with the choices that risk them, and solves the rest.
    fn avoid_ruin(self, mdp: &Mdp, guess: &[f64]) -> Answer {
        let mut is_open: Vec<bool> = mdp.choices.iter().map(|choice| choice.gain > f64::NEG_INFINITY).collect();
        // The nodes all reach each other, so a way out for one is a way out for all.
        if !is_open.contains(&false) && mdp.choices.iter().any(|choice| choice.leak > 0.0) {
            return self.shortest_path(mdp, guess);
        }
        let graph = mdp.graph();
        let mut attractor = Attractor::new(mdp);
        let mut is_lost = vec![false; mdp.node_count()];
        loop {
            attractor.picks.fill(NO_PICK);
            (0..is_lost.len()).for_each(|node| attractor.pick(node, |at| is_open[at] && mdp.choices[at].leak > 0.0));
            attractor.spread(|choice| is_open[choice]);
            self.engine.count(2 * mdp.work());
            let mut lost: Vec<usize> =
                (0..is_lost.len()).filter(|&node| attractor.picks[node] == NO_PICK && !is_lost[node]).collect();
            if lost.is_empty() {
                break;
            }
            lost.iter().for_each(|&node| is_lost[node] = true);
            while let Some(node) = lost.pop() {
                for (choice, owner) in attractor.incoming.to(node) {
                    is_open[choice] = false;
                    if !is_lost[owner] && !is_open[graph.choices(owner)].contains(&true) {
                        is_lost[owner] = true;
                        lost.push(owner);
                    }
                }
            }
        }

        // A lost node is left without choices, which makes its value minus infinity.
        let mut rest = Mdp::new(mdp.error);
        for (node, &is_lost) in is_lost.iter().enumerate() {
            for choice in graph.choices(node).filter(|&choice| is_open[choice] && !is_lost) {
                rest.copy_choice(mdp, choice, |next| Target::Node(next as u32));
            }
            rest.end_node();
        }
        let mut answer = Self { unfinished: f64::NEG_INFINITY, ..self }.solve(&rest, guess);
        for (node, pick) in answer.picks.iter_mut().enumerate() {
            *pick = if is_lost[node] { graph.choices(node).start as u32 } else { rest.choices[*pick as usize].origin };
        }
        answer
    }

    fn shortest_path(self, mdp: &Mdp, guess: &[f64]) -> Answer {
        let Solved { estimate, picks, bound, is_tight } = iteration::solve(self.engine, mdp, guess, self.accuracy);
        let Some(mut bound) = bound else { return Answer { values: estimate, picks } };
        if !is_tight && self.may_merge {
            let merged = self.merge_plateaus(mdp, &estimate);
            bound.iter_mut().zip(merged).for_each(|(bound, merged)| *bound = smaller(*bound, merged));
        }
        Answer { values: bound, picks }
    }

    /// Bounds from a process in which nodes of nearly one value that reach each other are one node. Moving freely among
    /// them can only help the responder, and it can then no longer spend an age there, which is what defeats doubles.
    fn merge_plateaus(self, mdp: &Mdp, estimate: &[f64]) -> Vec<f64> {
        let mut level_with = Vec::new();
        let mut first = vec![0];
        for (node, value) in estimate.iter().enumerate() {
            let is_level = |next: &&u32| (estimate[**next as usize] - value).abs() <= self.accuracy / 16.0;
            level_with.extend(mdp.graph().neighbours(node).iter().filter(is_level));
            first.push(level_with.len() as u32);
        }
        let mut component = vec![TRANSIENT; estimate.len()];
        graph::components(
            estimate.len(),
            |node| &level_with[span(&first, node)],
            |members| members.iter().for_each(|&node| component[node as usize] = members[0]),
        );
        let classes = Classes::of(&component);
        let quotient = classes.quotient(mdp, |_| true, |_| None);
        let search = Self { unfinished: f64::NEG_INFINITY, may_merge: false, ..self };
        classes.lift(&search.solve(&quotient, &classes.lower(estimate)).values)
    }
}

/// Every node can reach a cycle that earns, or an exit worth infinity.
fn win_without_end(mdp: &Mdp, is_recurrent: &[bool], is_endless: impl Fn(usize) -> bool) -> Answer {
    let nodes = || 0..mdp.node_count();
    let mut attractor = Attractor::new(mdp);
    nodes().for_each(|node| attractor.pick(node, &is_endless));
    attractor.spread(|choice| is_recurrent[choice]);
    nodes().for_each(|node| attractor.pick(node, |choice| mdp.choices[choice].gain == f64::INFINITY));
    attractor.spread(|choice| mdp.choices[choice].gain > f64::NEG_INFINITY);
    attractor.spread(|_| true);
    Answer { values: vec![f64::INFINITY; mdp.node_count()], picks: attractor.picks }
}

/// Choices that may lead, step by step, to those that were picked first.
struct Attractor<'a> {
    mdp: &'a Mdp,
    incoming: Incoming,
    picks: Vec<u32>,
}

impl<'a> Attractor<'a> {
    fn new(mdp: &'a Mdp) -> Self {
        Self { mdp, incoming: mdp.graph().incoming(|_| true), picks: vec![NO_PICK; mdp.node_count()] }
    }

    /// Gives a node that has no pick yet its first choice that is wanted.
    fn pick(&mut self, node: usize, is_wanted: impl Fn(usize) -> bool) {
        if self.picks[node] == NO_PICK {
            self.picks[node] = self.mdp.graph().choices(node).find(|&at| is_wanted(at)).map_or(NO_PICK, |at| at as u32);
        }
    }

    fn spread(&mut self, is_open: impl Fn(usize) -> bool) {
        let mut queue: VecDeque<usize> = (0..self.picks.len()).filter(|&node| self.picks[node] != NO_PICK).collect();
        while let Some(node) = queue.pop_front() {
            for (choice, owner) in self.incoming.to(node) {
                if self.picks[owner] != NO_PICK || !is_open(choice) {
                    continue;
                }
                // Any would get there in the end, but one that only slips there could take an age.
                let progress = |choice: usize| -> f64 {
                    self.mdp.entries(choice).filter(|&(next, _)| self.picks[next] != NO_PICK).map(|entry| entry.1).sum()
                };
                let open = self.mdp.graph().choices(owner).filter(|&other| is_open(other));
                let best = open.map(|other| (other, progress(other))).max_by(|a, b| a.1.total_cmp(&b.1));
                self.picks[owner] = best.map_or(choice, |(other, _)| other) as u32;
                queue.push_back(owner);
            }
        }
    }
}

/// Nodes in groups, each of which becomes one node.
struct Classes {
    class_of: Vec<u32>,
    members: Vec<u32>,
    member_at: Vec<u32>,
}

impl Classes {
    /// A transient node is a class alone.
    fn of(component: &[u32]) -> Self {
        let key = |&node: &u32| if component[node as usize] == TRANSIENT { node } else { component[node as usize] };
        let mut members: Vec<u32> = (0..component.len() as u32).collect();
        members.sort_by_key(key);
        let mut class_of = vec![0; component.len()];
        let mut member_at = vec![0];
        for (class, group) in members.chunk_by(|a, b| key(a) == key(b)).enumerate() {
            group.iter().for_each(|&node| class_of[node as usize] = class as u32);
            member_at.push(member_at[class] + group.len() as u32);
        }
        Self { class_of, members, member_at }
    }

    fn count(&self) -> usize {
        self.member_at.len() - 1
    }

    fn members(&self, class: usize) -> &[u32] {
        &self.members[span(&self.member_at, class)]
    }

    fn lower(&self, values: &[f64]) -> Vec<f64> {
        (0..self.count()).map(|class| values[self.members(class)[0] as usize]).collect()
    }

    fn lift(&self, values: &[f64]) -> Vec<f64> {
        self.class_of.iter().map(|&class| values[class as usize]).collect()
    }

    /// The process on the classes. `stay` gives what a node's class gets for staying for ever, if it can.
    fn quotient(&self, mdp: &Mdp, is_kept: impl Fn(usize) -> bool, stay: impl Fn(usize) -> Option<f64>) -> Mdp {
        let mut quotient = Mdp::new(mdp.error);
        for members in (0..self.count()).map(|class| self.members(class)) {
            let choices = members.iter().flat_map(|&node| mdp.graph().choices(node as usize));
            for choice in choices.filter(|&choice| is_kept(choice)) {
                quotient.copy_choice(mdp, choice, |next| Target::Node(self.class_of[next]));
            }
            if let Some(payoff) = stay(members[0] as usize) {
                quotient.add_payoff(1.0, payoff, true);
                quotient.end_choice(STAY);
            }
            quotient.end_node();
        }
        quotient
    }
}
