//! Every structure against sorting and comparing the suffixes themselves.

mod arrays;
mod texts;
mod tree;
