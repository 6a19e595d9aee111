//! Every structure against sorting and comparing the suffixes themselves.

mod arrays;
mod navigator;
mod texts;
mod tree;
