//! Numbers for names, in the order that they first come.

use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

use crate::game::Labels;

/// Holds each name once, in one allocation.
#[derive(Default)]
pub(super) struct Interner {
    pub names: Labels,
    table: HashTable<u32>,
    hasher: RandomState,
}

impl Interner {
    pub fn find(&self, name: &str) -> Option<u32> {
        self.table.find(self.hasher.hash_one(name), |&id| self.name(id) == name).copied()
    }

    pub fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            let Self { names, table, hasher } = self;
            let id = names.len() as u32;
            names.push(name);
            table.insert_unique(hasher.hash_one(name), id, |&id| hasher.hash_one(names.get(id as usize)));
            id
        })
    }

    pub fn name(&self, id: u32) -> &str {
        self.names.get(id as usize)
    }
}
