//! A solve's state as a value that can be stored.

use std::io;

use serde::{Deserialize, Serialize};

use super::position::Position;
use crate::game::Policy;
use crate::solver::algorithm::StateArray;
use crate::stored::pack::{Pack, Unpacker, damaged};

/// Version 1 had no names, and told its arrays by their order.
const VERSION: u32 = 2;
/// Arrays that an older checkpoint may lack. An algorithm that resumes from it starts them afresh.
const ADDED: [&str; 8] = [
    "backtracking",
    "last_sweep",
    "row_forecast",
    "row_missed",
    "row_deviation",
    "column_forecast",
    "column_missed",
    "column_deviation",
];

/// Everything that a solve needs to carry on from where it was.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub(super) position: Position,
    pub(super) arrays: Arrays,
}

#[derive(Clone, Debug)]
pub(super) enum Arrays {
    Named {
        /// The algorithm's state.
        state: Vec<(String, Vec<f64>)>,
        best: Option<Box<BestPair>>,
    },
    /// The algorithm's arrays, and then those of the best pair if there is one.
    Version1(Vec<Vec<f64>>),
}

/// The best pair so far, with its certificate.
#[derive(Clone, Debug)]
pub(super) struct BestPair {
    pub x: Policy,
    pub y: Policy,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub values: Vec<f64>,
}

/// The arrays follow in version 1's order, so that during an upgrade its workers can resume the methods that kept theirs.
#[derive(Serialize, Deserialize)]
struct Header {
    #[serde(flatten)]
    position: Position,
    version: Option<u32>,
    #[serde(default)]
    state: Vec<String>,
}

impl BestPair {
    /// `None` unless there are exactly its five arrays.
    fn from_arrays(arrays: Vec<Vec<f64>>) -> Option<Box<Self>> {
        let [x, y, lower, upper, values] = arrays.try_into().ok()?;
        Some(Box::new(Self { x, y, lower, upper, values }))
    }
}

impl Arrays {
    /// Moves the saved state into an algorithm's, and gives the best pair. The outer `None` says that it does not fit.
    pub fn restore(self, mut targets: Vec<StateArray>) -> Option<Option<Box<BestPair>>> {
        let is_saved = |name: &str| match &self {
            Self::Named { state, .. } => state.iter().any(|(saved, _)| saved == name),
            Self::Version1(_) => false,
        };
        targets.retain(|(name, _)| !ADDED.contains(name) || is_saved(name));
        let (mut state, best) = match self {
            Self::Named { state, best } => (state, best),
            Self::Version1(arrays) => name(arrays, targets.iter().map(|&(name, _)| name.to_owned()).collect())?,
        };
        for (name, target) in targets {
            let (_, saved) = state.iter_mut().find(|(saved, array)| saved == name && array.len() == target.len())?;
            *target = std::mem::take(saved);
        }
        Some(best)
    }
}

type Named = (Vec<(String, Vec<f64>)>, Option<Box<BestPair>>);

/// Gives the first arrays their names. The others are the best pair.
fn name(mut arrays: Vec<Vec<f64>>, names: Vec<String>) -> Option<Named> {
    let rest = (arrays.len() >= names.len()).then(|| arrays.split_off(names.len()))?;
    let best = if rest.is_empty() { None } else { Some(BestPair::from_arrays(rest)?) };
    Some((names.into_iter().zip(arrays).collect(), best))
}

impl Checkpoint {
    pub(crate) fn pack(&self) -> io::Result<Pack<'_>> {
        let mut header = Header { position: self.position.clone(), version: None, state: Vec::new() };
        let mut arrays: Vec<&Vec<f64>> = Vec::new();
        match &self.arrays {
            Arrays::Named { state, best } => {
                header.version = Some(VERSION);
                header.state.extend(state.iter().map(|(name, _)| name.clone()));
                arrays.extend(state.iter().map(|(_, array)| array));
                arrays.extend(best.iter().flat_map(|best| [&best.x, &best.y, &best.lower, &best.upper, &best.values]));
            }
            Arrays::Version1(all) => arrays.extend(all),
        }
        Ok(arrays.into_iter().fold(Pack::new(&header)?, |pack, array| pack.array(array)))
    }

    pub(crate) fn unpack(pack: &mut Unpacker) -> io::Result<Self> {
        let Header { position, version, state } = pack.header()?;
        let all = pack.remaining_arrays()?;
        let arrays = match version {
            None => Arrays::Version1(all),
            Some(VERSION) => {
                let (state, best) = name(all, state).ok_or_else(|| damaged("a checkpoint lacks an array"))?;
                Arrays::Named { state, best }
            }
            Some(other) => return Err(damaged(format!("a checkpoint's version, {other}, is unknown to this one"))),
        };
        Ok(Self { position, arrays })
    }
}
