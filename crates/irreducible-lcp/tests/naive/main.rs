//! Every structure against its definition.

mod branches;
mod repeats;
mod texts;
