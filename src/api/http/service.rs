//! What every handler can reach.

use std::sync::Arc;

use prometheus_client::registry::Registry;
use tokio_util::sync::CancellationToken;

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
}

pub type App = Arc<Service>;

impl Service {
    pub fn new(config: Config, store: Store, memory: Memory, registry: Registry, shutdown: CancellationToken) -> App {
        let capacity = Capacity::new(&config, memory.clone());
        let telemetry = Arc::new(Telemetry::new(registry));
        Arc::new(Self { config, store, memory, capacity, telemetry, shutdown })
    }
}
