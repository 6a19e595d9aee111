//! Rank, successor directories, vector scans and range minima over owned or mapped arrays.
