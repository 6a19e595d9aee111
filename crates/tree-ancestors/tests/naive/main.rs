//! Every structure against a walk along the parents.

mod forests;
mod paths;
#[cfg(feature = "count-steps")]
mod steps;
mod unweighted;
mod weighted;
