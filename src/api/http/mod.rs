//! What all routes share: connections, access, limits, bodies, replies and errors. It knows no resource.

pub mod body;
pub mod capacity;
pub mod config;
pub mod guard;
pub mod observe;
pub mod page;
pub mod problem;
pub mod query;
pub mod reply;
pub mod request;
pub mod server;
pub mod service;
mod spool;

pub use problem::Reply;
pub use service::App;
