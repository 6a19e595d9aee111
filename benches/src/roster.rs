//! Who takes part, and how each is built.

use std::cell::OnceCell;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use wa_core::{Builder, EngineKind};

use crate::peers::{BinarySearch, Climber, HeavyPaths, JumpPointers, SuffixTree};
use crate::{Arrays, Contestant, MinimaTree, TwoLoads};

/// Jump pointers sit out on a text for which they would take more bytes than this.
const JUMP_LIMIT: usize = 5 << 30;

/// A contestant's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Name {
    /// The two-load reference, which gives no real answers.
    Reference,
    /// The default engine.
    Anchored,
    /// The paper's engine.
    Paper,
    /// The 16-ary minima tree.
    MinimaTree,
    /// The binary minima tree.
    SegmentTree,
    /// Heavy paths of the suffix tree.
    HeavyPaths,
    /// Binary lifting in the suffix tree.
    JumpPointers,
    /// Binary search in the suffix array.
    BinarySearch,
}

impl Name {
    /// Everyone, in the order of the tables.
    pub const ALL: [Self; 8] = [
        Self::Reference,
        Self::Anchored,
        Self::Paper,
        Self::MinimaTree,
        Self::SegmentTree,
        Self::HeavyPaths,
        Self::JumpPointers,
        Self::BinarySearch,
    ];

    /// The other known ways to answer the query.
    pub fn peers() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter().skip(3)
    }

    /// The name in tables and on the command line.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Reference => "reference",
            Self::Anchored => "anchored",
            Self::Paper => "paper",
            Self::MinimaTree => "minima-tree",
            Self::SegmentTree => "segment-tree",
            Self::HeavyPaths => "heavy-paths",
            Self::JumpPointers => "jump-pointers",
            Self::BinarySearch => "binary-search",
        }
    }
}

/// Builds contestants for one text, and the suffix tree only if one of them needs it.
#[derive(Debug)]
pub struct Workshop<'a> {
    arrays: &'a Arrays,
    tree: OnceCell<SuffixTree>,
}

impl<'a> Workshop<'a> {
    /// A workshop for the text of `arrays`.
    pub fn new(arrays: &'a Arrays) -> Self {
        Self { arrays, tree: OnceCell::new() }
    }

    /// Builds a contestant, unless it would take too much memory.
    ///
    /// # Errors
    /// If an engine cannot be built.
    pub fn build(&self, name: Name) -> Result<Option<Box<dyn Contestant>>> {
        let arrays = self.arrays;
        let tree = || self.tree.get_or_init(|| SuffixTree::new(arrays));
        let engine = |kind| Builder::new().engine(kind).build(arrays.text[..].into());
        Ok(Some(match name {
            Name::Reference => Box::new(TwoLoads::new(arrays.ranks.clone())),
            Name::Anchored => Box::new(engine(EngineKind::Anchored)?),
            Name::Paper => Box::new(engine(EngineKind::Paper)?),
            Name::MinimaTree => Box::new(MinimaTree::<16>::new(arrays)),
            Name::SegmentTree => Box::new(MinimaTree::<2>::new(arrays)),
            Name::HeavyPaths => Box::new(Climber::new(arrays, tree(), HeavyPaths::new(tree()))),
            Name::JumpPointers => match JumpPointers::new(tree(), JUMP_LIMIT) {
                Some(jumps) => Box::new(Climber::new(arrays, tree(), jumps)),
                None => return Ok(None),
            },
            Name::BinarySearch => Box::new(BinarySearch::new(arrays)),
        }))
    }
}
