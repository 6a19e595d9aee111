//! genedex's FM-index as a peer. `src/outside.rs` of the benchmarks has the protocol.

use std::error::Error;
use std::hint::black_box;
use std::io::{self, Read, Write};
use std::time::Instant;
use std::{env, fs};

use bytemuck::{cast_slice, cast_slice_mut};
use genedex::{Alphabet, FmIndexConfig, FmIndexFlat64};

/// The form that genedex calls its fastest.
type Index = FmIndexFlat64<i32>;

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = env::args().skip(1).collect();
    let [text, stored, flags @ ..] = &args[..] else { return Err("too few arguments".into()) };
    let (text, stops_early) = (fs::read(text)?, !flags.is_empty());
    // The tables take between two thirds of a byte and three bytes a symbol.
    let depth = (text.len().ilog2() / 2 - 1) as usize;
    if !fs::exists(stored)? {
        // The separator is a symbol that cannot be searched for.
        let alphabet = Alphabet::from_io_symbols(*b"ACGT$", 1);
        let config = FmIndexConfig::new().lookup_table_depth(depth).suffix_array_sampling_rate(32);
        let index: Index = config.construct_index([&text], alphabet);
        let partial = format!("{stored}.partial");
        index.save_to_file(&partial)?;
        fs::rename(partial, stored)?;
    }
    let index = Index::load_from_file(stored)?;
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    output.write_all(&(fs::metadata(stored)?.len() + text.len() as u64).to_ne_bytes())?;
    output.flush()?;

    let mut header = [0_u64; 2];
    while input.read_exact(cast_slice_mut(&mut header)).is_ok() {
        let mut queries = vec![[0_u64; 2]; header[1] as usize];
        input.read_exact(cast_slice_mut(&mut queries))?;
        let mut answers = queries.clone();
        let pattern = |&[start, end]: &[u64; 2], shift| {
            &text[(start + shift) as usize..(end + shift) as usize]
        };
        let before = Instant::now();
        if header[0] == 1 {
            let counts = index.count_many(queries.iter().map(|query| pattern(query, 0)));
            counts.zip(&mut answers).for_each(|(count, answer)| *answer = [0, count as u64]);
        } else {
            let (zero, mut shift) = (black_box(0), 0);
            for (query, answer) in queries.iter().zip(&mut answers) {
                let pattern = pattern(query, shift);
                let count = if stops_early {
                    count_known(&index, pattern, depth)
                } else {
                    index.count(pattern)
                };
                (*answer, shift) = ([0, count as u64], count as u64 & zero);
            }
        }
        output.write_all(&(before.elapsed().as_nanos() as u64).to_ne_bytes())?;
        output.write_all(cast_slice(&answers))?;
        output.flush()?;
    }
    Ok(())
}

/// Counts a pattern that is known to occur, so that a unique end of it settles the count.
fn count_known(index: &Index, pattern: &[u8], depth: usize) -> usize {
    let (rest, end) = pattern.split_at(pattern.len().saturating_sub(depth));
    let mut cursor = index.cursor_for_query(end);
    for &symbol in rest.iter().rev() {
        if cursor.count() == 1 {
            break;
        }
        cursor.extend_query_front(symbol);
    }
    cursor.count()
}
