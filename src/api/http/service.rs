//! What every handler can reach.

use std::sync::{Arc, Mutex};

use prometheus_client::registry::Registry;
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::capacity::Capacity;
use super::config::Config;
use super::observe::Telemetry;
use crate::store::Store;
use crate::worker::Memory;

pub(crate) struct Service {
    pub(in crate::api) config: Config,
    pub(in crate::api) store: Store,
    pub(in crate::api) memory: Memory,
    pub(in crate::api) capacity: Capacity,
    pub(in crate::api) telemetry: Arc<Telemetry>,
    pub(in crate::api) shutdown: CancellationToken,
    /// Of the job that was explained last. Its page asks several things at once, and each needs them.
    pub(in crate::api) latest_visits: Mutex<(Uuid, SharedVisits)>,
}

/// Whoever locks it first counts the visits.
pub type SharedVisits = Arc<Mutex<Option<Vec<f64>>>>;

pub type App = Arc<Service>;

impl Service {
    pub fn new(config: Config, store: Store, memory: Memory, registry: Registry, shutdown: CancellationToken) -> App {
        let capacity = Capacity::new(&config, memory.clone());
        let telemetry = Arc::new(Telemetry::new(registry));
        Arc::new(Self { config, store, memory, capacity, telemetry, shutdown, latest_visits: Mutex::default() })
    }
}
