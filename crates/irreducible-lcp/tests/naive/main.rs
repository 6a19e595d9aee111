//! Every structure against its definition.

mod repeats;
mod texts;
