//! Each rival against its paper's rule, and against what is known of its behaviour.

mod behaviour;
mod references;
