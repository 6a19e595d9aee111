//! A text's cells with the anchored engine's answers, kept so that they can be timed without it.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use rayon::prelude::*;
use wa_benches::Length;
use wa_core::{Index, Locus};

use crate::job::{Job, write_whole};
use crate::timing::{Cell, cell_size};

/// The number of a cell's length, a query's ends, its interval's ends, and its depth.
type Row = [u32; 6];

/// Draws the cells, has the `anchored` engine answer them, and keeps both.
pub(super) fn make(job: &Job, anchored: &Index) -> Result<Vec<Cell>> {
    let cell =
        |length: Length| Cell::answered(anchored, length, length.queries(anchored, cell_size(job)));
    let cells: Vec<Cell> = Length::ALL.into_par_iter().map(cell).collect::<Result<_>>()?;
    let mut rows = Vec::<Row>::new();
    for (number, cell) in cells.iter().enumerate() {
        for (query, Locus { ranks, depth }) in cell.queries.iter().zip(&cell.expected) {
            let row = [number, query.start, query.end, ranks.start, ranks.end, *depth];
            rows.push(row.map(|word| word as u32));
        }
    }
    write_whole(&path(job)?, bytemuck::cast_slice(&rows))?;
    Ok(cells)
}

/// The cells that were kept, or new ones.
pub(super) fn load(job: &Job) -> Result<Vec<Cell>> {
    let path = path(job)?;
    if !path.exists() {
        return make(job, &job.input.builder().build(job.input.collection(job.len)?)?);
    }
    let mut cells = Length::ALL.map(|length| Cell { length, queries: vec![], expected: vec![] });
    for row in fs::read(&path)?.as_chunks::<{ size_of::<Row>() }>().0 {
        let [number, start, end, first, past, depth] =
            bytemuck::pod_read_unaligned::<Row>(row).map(|word| word as usize);
        let cell =
            cells.get_mut(number).with_context(|| format!("{} is damaged", path.display()))?;
        cell.queries.push(start..end);
        cell.expected.push(Locus { ranks: first..past, depth });
    }
    Ok(cells.into())
}

fn path(job: &Job) -> Result<PathBuf> {
    job.kept(&job.folder.join("kept"), &format!("{}-answers", cell_size(job)))
}
