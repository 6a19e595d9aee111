//! The positions that some regions cover.

use super::{Catalog, Region};

/// Gathers regions, to give them back merged and in order, as a track needs them.
///
/// Its memory follows the merged regions, not those added.
///
/// ```
/// let catalog = wa_io::Catalog::new(vec![("s", 20)]);
/// let mut cover = wa_io::Cover::default();
/// for region in ["s:12-15", "s:3-8", "s:1-6", "s:9-10"] {
///     cover.add(catalog.parse(region)?);
/// }
/// assert!(cover.into_regions().into_iter().map(|region| region.range).eq([0..10, 11..15]));
/// # Ok::<(), wa_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cover {
    regions: Vec<Region>,
    /// How many there were after the last merging.
    merged: usize,
}

impl Cover {
    /// Every position of every record.
    pub fn all_of(catalog: &Catalog<'_>) -> Self {
        let whole = |(record, &(_, len))| Region { record, range: 0..len };
        Self { regions: catalog.records().iter().enumerate().map(whole).collect(), merged: 0 }
    }

    /// Adds the positions of `region`.
    pub fn add(&mut self, region: Region) {
        self.regions.push(region);
        if self.regions.len() > 2 * self.merged + 1024 {
            self.merge();
        }
    }

    /// The regions in order. None is empty, and no two touch.
    pub fn into_regions(mut self) -> Vec<Region> {
        self.merge();
        self.regions
    }

    fn merge(&mut self) {
        self.regions.retain(|region| !region.range.is_empty());
        self.regions.sort_by_key(|region| (region.record, region.range.start));
        self.regions.dedup_by(|next, last| {
            let touches = next.record == last.record && next.range.start <= last.range.end;
            if touches {
                last.range.end = last.range.end.max(next.range.end);
            }
            touches
        });
        self.merged = self.regions.len();
    }
}
