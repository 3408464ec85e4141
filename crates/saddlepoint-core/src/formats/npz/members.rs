//! The arrays in an `.npz` archive, found by our names for them, whatever the file calls them.

use zip::ZipArchive;

use super::array::{Array, NamedArray};
use crate::formats::dense::{self, Part, Shape, Visit};
use crate::formats::{Source, WHOLE, archive};
use crate::game::{Faults, Limits, quoted, suggest};

const NAMES: [&str; 19] = [
    "payoffs",
    "transitions",
    "row_actions",
    "column_actions",
    "indptr",
    "indices",
    "data",
    "s_indices",
    "a_indices",
    "discount",
    "horizon",
    "unfinished_payoff",
    "start",
    "objective",
    "name",
    "players",
    "state_names",
    "row_labels",
    "column_labels",
];
/// What `scipy.sparse.save_npz` writes beside a matrix.
const SCIPY_NAMES: [&str; 3] = ["format", "shape", "_is_array"];
/// Our name for the second of two matrices, which holds the column player's payoffs.
pub(super) const OTHER_PAYOFFS: &str = "column_payoffs";

enum Holder<'a> {
    Archive(ZipArchive<&'a mut Source>),
    Memory(&'a [NamedArray<'a>]),
}

pub(super) struct Members<'a> {
    holder: Holder<'a>,
    /// In the archive's order: each member's name, and ours for it if we have one.
    names: Vec<(String, Option<&'static str>)>,
}

impl<'a> Members<'a> {
    pub fn open(source: &'a mut Source, limits: &Limits, faults: &mut Faults) -> Result<Self, Faults> {
        let mut archive = archive::open(source)?;
        limits.check_bytes(WHOLE, archive::claimed_size(&mut archive)?)?;
        let members = archive::member_names(&archive);
        let given: Vec<&str> = members.iter().map(|name| name.trim_end_matches(".npy")).collect();
        Ok(Self::new(Holder::Archive(archive), &given, faults))
    }

    pub fn in_memory(arrays: &'a [NamedArray], faults: &mut Faults) -> Self {
        let given: Vec<&str> = arrays.iter().map(|array| array.name).collect();
        Self::new(Holder::Memory(arrays), &given, faults)
    }

    fn new(holder: Holder<'a>, given: &[&str], faults: &mut Faults) -> Self {
        let mut names: Vec<(String, Option<&str>)> = Vec::new();
        for &name in given {
            let own = own_name(name, given);
            let earlier = names.iter().find(|(_, earlier)| own.is_some() && *earlier == own);
            match (own, earlier) {
                (Some(own), Some((earlier, _))) => {
                    faults
                        .add(WHOLE, format!("the arrays {} and {} both give the {own}", quoted(earlier), quoted(name)));
                }
                (None, _) if name.starts_with("arr_") => {
                    let advice = "name the arrays, as in np.savez(file, payoffs=..., transitions=...)";
                    faults.add(WHOLE, format!("unknown array {}; {advice}", quoted(name)));
                }
                (None, _) => faults.add(WHOLE, format!("unknown array {}{}", quoted(name), suggest(name, NAMES))),
                (Some(_), None) => {}
            }
            names.push((name.to_owned(), own));
        }
        Self { holder, names }
    }

    pub fn has(&self, own: &str) -> bool {
        self.names.iter().any(|(_, name)| *name == Some(own))
    }

    pub fn get(&mut self, own: &'static str) -> Result<Array<'_>, Faults> {
        let index = self.names.iter().position(|(_, name)| *name == Some(own));
        let index = index.ok_or_else(|| Faults::one(own, "this array is required"))?;
        match &mut self.holder {
            Holder::Archive(archive) => Array::in_archive(archive, index, &self.names[index].0),
            Holder::Memory(arrays) => Array::in_memory(&arrays[index]),
        }
    }

    pub fn shape(&mut self, part: Part) -> Result<Shape, Faults> {
        let array = self.get(part.own_name())?;
        Ok(Shape { name: array.name.to_owned(), lengths: array.shape, fortran: array.fortran })
    }

    /// Reads an array that may be left out. A fault in it does not stop the reading of the others.
    pub fn optional<T>(
        &mut self,
        own: &'static str,
        faults: &mut Faults,
        read: impl FnOnce(Array) -> Result<T, Faults>,
    ) -> Option<T> {
        self.has(own).then(|| self.get(own).and_then(read).map_err(|found| faults.absorb(found)).ok())?
    }
}

impl dense::Arrays for Members<'_> {
    fn numbers(&mut self, part: Part, visit: Visit) -> Result<(), Faults> {
        self.get(part.own_name())?.numbers(visit)
    }
}

fn own_name(name: &str, all: &[&str]) -> Option<&'static str> {
    match (name, all) {
        // One or two arrays without names are the players' matrices.
        ("arr_0", ["arr_0"] | ["arr_0", "arr_1"]) => Some("payoffs"),
        ("arr_1", ["arr_0", "arr_1"]) | (OTHER_PAYOFFS, _) => Some(OTHER_PAYOFFS),
        ("B", _) if all.contains(&"A") => Some(OTHER_PAYOFFS),
        _ => NAMES.into_iter().chain(SCIPY_NAMES).find(|&own| own == name).or(Part::named(name).map(Part::own_name)),
    }
}
