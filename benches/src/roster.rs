//! Who takes part, and how each is built.

use std::cell::OnceCell;
use std::fmt;

use anyhow::{Result, bail};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use wa_core::{Alphabet, Builder, EngineKind};

use crate::peers::{BinarySearch, Climber, HeavyPaths, JumpPointers, SuffixTree};
use crate::{Arrays, Contestant, MinimaTree, TwoLoads};

/// Jump pointers sit out on a text for which they would take more bytes than this.
const JUMP_LIMIT: usize = 5 << 30;

/// A contestant's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ValueEnum)]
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
    /// The compact engine.
    Compact,
    /// sdsl-lite's `cst_sct3`, climbing from the leaf.
    Sdsl,
    /// genedex's backward search.
    Genedex,
    /// The same, stopped as soon as one occurrence is left.
    GenedexEarly,
    /// `bwa index`, which answers no queries.
    Bwa,
    /// Bowtie 1, for patterns with mismatches.
    Bowtie,
}

impl Name {
    /// Everyone whom a [`Workshop`] builds, in the order of the tables.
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

    /// The peers from other projects that answer queries.
    pub const OUTSIDE: [Self; 3] = [Self::Sdsl, Self::Genedex, Self::GenedexEarly];

    /// The other known ways to answer the query.
    pub fn peers() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter().skip(3)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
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
    /// If an engine cannot be built, or `name` is not in [`Name::ALL`].
    pub fn build(&self, name: Name) -> Result<Option<Box<dyn Contestant>>> {
        let arrays = self.arrays;
        let tree = || self.tree.get_or_init(|| SuffixTree::new(arrays));
        let engine = |kind| {
            let (builder, text) = (Builder::new().engine(kind), &arrays.text[..]);
            if arrays.is_dna {
                // The engine adds the reverse strand, and reads a separator as an ambiguous letter.
                builder.alphabet(Alphabet::Dna).build(text[..text.len() / 2].into())
            } else {
                builder.build(text.into())
            }
        };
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
            other => bail!("{other} is not built from arrays"),
        }))
    }
}
