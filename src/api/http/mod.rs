//! What all routes share: connections, access, limits, bodies, replies and errors.

pub mod body;
pub mod capacity;
pub mod guard;
pub mod observe;
pub mod problem;
pub mod query;
pub mod reply;
pub mod server;
mod socket;
