//! The Rust side of `batch.py`: `batch INDEX STARTS LENGTH THREADS` times one batch of counts for each
//! line that it reads, and prints the seconds and the sum of the counts.

use std::error::Error;
use std::time::Instant;
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, index, starts, len, threads] = &Vec::from_iter(env::args())[..] else {
        return Err("usage: batch INDEX STARTS LENGTH THREADS".into());
    };
    let (index, len, threads) =
        (wa_core::Index::preload(index)?, len.parse::<usize>()?, threads.parse()?);
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
    let starts = fs::read(starts)?;
    let starts = starts.as_chunks().0.iter().map(|&start| i64::from_le_bytes(start) as usize);
    let ranges = Vec::from_iter(starts.map(|start| start..start + len));
    let mut counts = vec![0; ranges.len()];
    for _ in io::stdin().lines() {
        let begun = Instant::now();
        if threads == 1 {
            index.counts(&ranges, &mut counts)?;
        } else {
            index.par_counts(&ranges, &mut counts)?;
        }
        println!("{} {}", begun.elapsed().as_secs_f64(), counts.iter().sum::<usize>());
    }
    Ok(())
}
