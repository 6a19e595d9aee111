//! The compact engine, in pieces that can each run alone because they keep the index.

pub(crate) mod bwa;
pub(crate) mod check;
pub(crate) mod genome;
pub(crate) mod queries;
mod scan;
pub(crate) mod stored;
