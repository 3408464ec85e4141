//! Numbers for names, in the order that they first come.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::game::Labels;

/// Holds each name once, in one allocation.
#[derive(Default)]
pub(super) struct Interner {
    pub names: Labels,
    /// The names that fit in a number, which is found without a look at their text.
    short: HashMap<u64, u32>,
    table: HashTable<u32>,
    hasher: RandomState,
}

/// A name of up to seven bytes, after a 1 that marks its length.
#[inline]
fn packed(name: &str) -> Option<u64> {
    (name.len() < 8).then(|| name.bytes().fold(1, |key, byte| (key << 8) | u64::from(byte)))
}

impl Interner {
    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        match packed(name) {
            Some(key) => self.short.get(&key).copied(),
            None => self.table.find(self.hasher.hash_one(name), |&id| self.name(id) == name).copied(),
        }
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.add(name))
    }

    #[cold]
    fn add(&mut self, name: &str) -> u32 {
        let Self { names, short, table, hasher } = self;
        let id = names.len() as u32;
        names.push(name);
        match packed(name) {
            Some(key) => _ = short.insert(key, id),
            None => _ = table.insert_unique(hasher.hash_one(name), id, |&id| hasher.hash_one(names.get(id as usize))),
        }
        id
    }

    pub fn name(&self, id: u32) -> &str {
        self.names.get(id as usize)
    }
}
