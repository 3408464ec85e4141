//! The query parameters that say how policies, results and games are shown.

use saddlepoint_core::files::Export;

use super::http::query::{parameters, parse_flag};

parameters! {
    pub struct Labels {
        /// Key policies and values by the names of states and actions.
        labels: bool = parse_flag,
    }
}

impl Labels {
    pub fn are_wanted(&self) -> bool {
        self.labels == Some(true)
    }
}

parameters! {
    pub struct Download {
        /// JSON by default.
        format: Export = str::parse,
    }
}

impl Download {
    pub fn format(&self) -> Export {
        self.format.unwrap_or(Export::Json)
    }
}
