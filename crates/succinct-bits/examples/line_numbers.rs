//! Turns byte offsets into line numbers in constant time, and finds the shortest line of a span.

use succinct_bits::{RangeMin, SuccessorSet};

fn main() {
    let source = include_str!("line_numbers.rs");
    let ends: Vec<usize> = source.match_indices('\n').map(|(offset, _)| offset).collect();
    let line_ends = SuccessorSet::new(&ends);
    let lengths: Vec<u32> = source.lines().map(|line| line.len() as u32).collect();
    let lengths = RangeMin::new(lengths.into());

    let mut lines = Vec::new();
    for (offset, _) in source.match_indices("SuccessorSet") {
        let line = line_ends.count_below(offset).expect("the set was built here");
        println!("byte {offset} is on line {}", line + 1);
        lines.push(line);
    }
    if let Some((length, line)) = lengths.min(lines[0]..lines[1]) {
        println!("between the first two, line {} is the shortest: {length} bytes", line + 1);
    }
}
