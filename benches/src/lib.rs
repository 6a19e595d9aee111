//! References, peers and the harness that times them beside the engines. The README has the method.

mod arrays;
mod harness;
mod input;
mod outside;
mod peers;
mod queries;
mod roster;

pub use arrays::Arrays;
pub use harness::{Answers, Contestant, Mode, chain};
pub use input::{Input, SEPARATOR};
pub use outside::Outside;
pub use peers::{MinimaTree, Peer, TwoLoads};
pub use queries::{Drawable, Length, mutated_copies};
pub use roster::{Name, Workshop};

/// The manual's Rust runs here, since a published crate cannot include files from outside its folder.
#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct Manual;
