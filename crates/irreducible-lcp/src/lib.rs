//! Irreducible LCP values, maximal repeats and the structures that their small sum pays for.
