//! The memory budget. Jobs and large requests reserve their share, and recent games fill what is left.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use saddlepoint_core::Game;
use sysinfo::ProcessesToUpdate;
use tokio::sync::Notify;
use uuid::Uuid;

use super::heap;
use crate::store::{Store, StoreError};

/// Requests may go this far past the budget, so that jobs which fill it do not shut out every download.
pub(crate) const OVERDRAFT: u64 = 32 << 20;
/// After work of this size, freed memory is handed back to the system.
const WORTH_TRIMMING: u64 = 8 << 20;
const MOST_CACHED_GAMES: usize = 256;
/// Requests for one game wait for one load. Games share this many locks.
const LOAD_LOCKS: usize = 16;

/// The machine's memory, or the container's limit if that is lower.
pub(crate) fn machine_memory() -> u64 {
    let limits = sysinfo::System::new().map(|mut system| {
        system.refresh_memory();
        // The process's own group, since the root of the tree is the container's only under a cgroup namespace.
        let own = sysinfo::get_current_pid().ok().and_then(|pid| {
            let _ = system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, Default::default());
            system.process(pid)?.cgroup_limits()
        });
        let groups = [own, system.cgroup_limits()].into_iter().flatten().map(|group| group.total_memory);
        groups.chain([system.total_memory()]).filter(|&bytes| bytes > 0).min()
    });
    // Where the system tells nothing, assume a small machine.
    limits.ok().flatten().unwrap_or(4 << 30)
}

#[derive(Clone)]
pub(crate) struct Memory(Arc<Shared>);

struct Shared {
    budget: u64,
    ledger: Mutex<Ledger>,
    released: Notify,
    load_locks: [tokio::sync::Mutex<()>; LOAD_LOCKS],
}

#[derive(Default)]
struct Ledger {
    reserved: u64,
    /// Games kept for later, the least recently used first.
    recent: VecDeque<(Uuid, Arc<Game>)>,
    /// Every game that anyone holds, so that none is in memory twice.
    live: HashMap<Uuid, Weak<Game>>,
}

/// A share of the budget, given back when dropped.
pub(crate) struct Reservation {
    memory: Memory,
    bytes: u64,
}

impl Drop for Reservation {
    fn drop(&mut self) {
        if self.bytes >= WORTH_TRIMMING {
            heap::trim();
        }
        self.memory.ledger().reserved -= self.bytes;
        self.memory.0.released.notify_waiters();
    }
}

impl Memory {
    pub fn new(budget: u64) -> Self {
        Self(Arc::new(Shared {
            budget,
            ledger: Mutex::default(),
            released: Notify::new(),
            load_locks: Default::default(),
        }))
    }

    pub fn budget(&self) -> u64 {
        self.0.budget
    }

    /// What is not reserved. Cached games do not count, since they give way.
    pub fn free(&self) -> u64 {
        self.0.budget.saturating_sub(self.ledger().reserved)
    }

    pub fn reserved(&self) -> u64 {
        self.ledger().reserved
    }

    pub(super) fn reserve(&self, bytes: u64) -> Reservation {
        self.reserve_in(self.ledger(), bytes)
    }

    /// Reserves `bytes` if they are free. Work that is larger than the whole budget may run alone.
    pub fn try_reserve(&self, bytes: u64) -> Option<Reservation> {
        let ledger = self.ledger();
        let fits = ledger.reserved.saturating_add(bytes) <= self.0.budget.saturating_add(OVERDRAFT);
        (fits || ledger.reserved == 0).then(|| self.reserve_in(ledger, bytes))
    }

    /// Waits until `bytes` are free.
    pub async fn reserve_when_free(&self, bytes: u64) -> Reservation {
        loop {
            let released = self.0.released.notified();
            if let Some(reservation) = self.try_reserve(bytes) {
                return reservation;
            }
            released.await;
        }
    }

    fn reserve_in(&self, mut ledger: MutexGuard<'_, Ledger>, bytes: u64) -> Reservation {
        ledger.reserved += bytes;
        self.evict(ledger);
        Reservation { memory: self.clone(), bytes }
    }

    /// A stored game. One that another process deleted may still be found here.
    pub async fn game(&self, store: &Store, id: Uuid) -> Result<Arc<Game>, StoreError> {
        if let Some(game) = self.recall(id) {
            return Ok(game);
        }
        let memory = self.clone();
        let store = store.clone();
        // A load cannot be stopped, so it keeps its lock even if the caller leaves.
        let load = tokio::spawn(async move {
            let _loading = memory.0.load_locks[id.as_u64_pair().1 as usize % LOAD_LOCKS].lock().await;
            if let Some(game) = memory.recall(id) {
                return Ok(game);
            }
            let game = Arc::new(store.load_game(id).await?);
            memory.remember(id, &game);
            Ok(game)
        });
        load.await.map_err(|error| StoreError::Damaged(error.to_string()))?
    }

    pub fn remember(&self, id: Uuid, game: &Arc<Game>) {
        let mut ledger = self.ledger();
        ledger.live.insert(id, Arc::downgrade(game));
        ledger.recent.retain(|(other, _)| *other != id);
        ledger.recent.push_back((id, game.clone()));
        self.evict(ledger);
    }

    pub fn forget(&self, id: Uuid) {
        self.ledger().recent.retain(|(other, _)| *other != id);
    }

    /// A game that is in memory already.
    pub fn recall(&self, id: Uuid) -> Option<Arc<Game>> {
        let game = self.ledger().live.get(&id)?.upgrade()?;
        self.remember(id, &game);
        Some(game)
    }

    /// Drops the least recent games until those that only the cache holds fit in half of what is free.
    fn evict(&self, mut ledger: MutexGuard<'_, Ledger>) {
        let idle_bytes = |game: &Arc<Game>| if Arc::strong_count(game) == 1 { game.bytes() as u64 } else { 0 };
        let room = self.0.budget.saturating_sub(ledger.reserved) / 2;
        let mut idle: u64 = ledger.recent.iter().map(|(_, game)| idle_bytes(game)).sum();
        let mut evicted = Vec::new();
        while (idle > room || ledger.recent.len() > MOST_CACHED_GAMES)
            && let Some((_, game)) = ledger.recent.pop_front()
        {
            idle = idle.saturating_sub(idle_bytes(&game));
            evicted.push(game);
        }
        ledger.live.retain(|_, game| game.strong_count() > 0);
        // Freeing a large game takes a while, which nobody should wait for the lock through.
        drop(ledger);
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.0.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use saddlepoint_core::{Overrides, read_game};

    use super::*;

    #[test]
    fn cached_games_give_way_to_work_the_least_recent_first() {
        let game = || Arc::new(read_game("[[2, -1], [-1, 1]]", &Overrides::default()).unwrap());
        let size = game().bytes() as u64;
        let ids = [(); 3].map(|()| Uuid::now_v7());
        let memory = Memory::new(6 * size);
        let cached = || ids.map(|id| memory.ledger().live.get(&id).is_some_and(|game| game.strong_count() > 0));
        ids.iter().for_each(|&id| memory.remember(id, &game()));
        drop(memory.recall(ids[0]));
        assert_eq!(cached(), [true; 3]);

        let _job = memory.reserve(2 * size);
        assert_eq!(cached(), [true, false, true]);
        let _in_use = memory.recall(ids[2]);
        let _upload = memory.try_reserve(4 * size).unwrap();
        assert_eq!(cached(), [false, false, true]);
        assert!(memory.try_reserve(OVERDRAFT + 1).is_none());
    }
}
