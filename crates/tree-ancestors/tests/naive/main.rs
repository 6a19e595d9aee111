//! Every structure against a walk along the parents.

mod forests;
mod paths;
mod unweighted;
mod weighted;
