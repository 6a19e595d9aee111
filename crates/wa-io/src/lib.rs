#![doc = include_str!("../README.md")]

mod dedup;
mod error;
mod formats;
mod memory;
mod observer;
mod patterns;
mod read;
mod regions;
mod source;
mod spelling;
mod write;

pub use dedup::{Dedup, DedupReport};
pub use error::{Error, Fault, Result, counted, quoted};
pub use formats::Format;
pub use memory::{Allowance, parse_size};
pub use observer::{Observer, Stage};
pub use patterns::{
    Finder, Found, Misses, PatternFormat, Patterns, RemoteSearch, Screen, ScreenReport, Screening,
    Strings, cannot_match, parse_tokens, read_patterns,
};
pub use read::{Input, Reader};
pub use regions::{
    Catalog, Cover, Line, Region, RegionFormat, RegionReader, Row, find_document, on_strand,
};
pub use source::{Collector, Corpus, DocumentUnit, Options, Sharding, Sink, Source};
use spelling::option;
pub use spelling::{Spelling, spell_options};
pub use write::{BedGraph, BigWig, HitWriter, Table, TrackWriter, Value, begin_output, printable};

// Its types appear in this crate's signatures, so that one dependency is enough.
pub use wa_core;
