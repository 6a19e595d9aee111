//! Suffix arrays, LCP arrays and suffix trees for texts and collections.
