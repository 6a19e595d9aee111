//! Every structure against sorting and comparing the suffixes themselves.

mod arrays;
mod blockwise;
mod navigator;
mod texts;
mod tree;
