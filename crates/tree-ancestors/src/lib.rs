//! Level, lowest common, marked and weighted ancestors in forests given as parent arrays.
