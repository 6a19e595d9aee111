//! What one side keeps for each position.

use bytemuck::{Pod, Zeroable};

/// What a query needs to know about the position p at which it starts.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Position<W> {
    /// The depth of its lowest branching ancestor (ℓ_p).
    pub(super) lcp: W,
    /// How much it shares with its closest irreducible neighbour (c_p); `Word::NONE`, which is
    /// more than any length, if it is irreducible itself.
    pub(super) shared: W,
    /// The run that this neighbour (r) starts.
    pub(super) run: W,
    /// The slot of its parent in the trees I_p′.
    pub(super) parent: W,
}
