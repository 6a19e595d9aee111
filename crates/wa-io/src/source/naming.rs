//! Names that tell all records apart.
//!
//! A name that several files use becomes `stem#name`. One that a file uses several times becomes
//! `name~1`, `name~2` and so on. No record keeps a shared name, so a region cannot mean the wrong one.

use foldhash::{HashMap, HashSet};

use crate::error::{counted, ensure};
use crate::{Observer, Result, quoted};

/// The names of the records so far.
#[derive(Default)]
pub(super) struct Naming {
    /// The first record of each name.
    firsts: HashMap<Box<str>, usize>,
    /// For each later record of a name: the first of that name, and itself.
    repeats: Vec<(usize, usize)>,
    /// Each file's first record, and its stem.
    files: Vec<(usize, String)>,
}

impl Naming {
    pub(super) fn start_file(&mut self, stem: &str) {
        self.files.push((self.len(), stem.to_owned()));
    }

    pub(super) fn push(&mut self, name: &str) {
        let record = self.len();
        let first = *self.firsts.entry(name.into()).or_insert(record);
        if first != record {
            self.repeats.push((first, record));
        }
    }

    /// Renames the records that share a name. If `stem#name` is taken, that is an error if `is_strict`,
    /// and is otherwise numbered too.
    pub(super) fn rename(
        mut self,
        is_strict: bool,
        observer: &dyn Observer,
        rename: &mut dyn FnMut(usize, &str) -> Result<()>,
    ) -> Result<()> {
        self.repeats.sort_unstable();
        let is_shared = |first| self.repeats.binary_search_by_key(&first, |pair| pair.0).is_ok();
        let mut shared: Vec<_> =
            self.firsts.iter().filter(|&(_, &first)| is_shared(first)).collect();
        shared.sort_unstable_by_key(|&(_, first)| first);

        let file_of = |record| self.files.partition_point(|file| file.0 <= record) - 1;
        let mut made = HashSet::default();
        let mut claim =
            |name: &String| !self.firsts.contains_key(&**name) && made.insert(name.clone());
        let (mut numbered, mut example) = (0, None);
        for ((name, &first), later) in
            shared.into_iter().zip(self.repeats.chunk_by(|a, b| a.0 == b.0))
        {
            let records =
                Vec::from_iter([first].into_iter().chain(later.iter().map(|pair| pair.1)));
            for in_file in records.chunk_by(|&a, &b| file_of(a) == file_of(b)) {
                let stem = &self.files[file_of(in_file[0])].1;
                let base = if in_file.len() < records.len() {
                    format!("{stem}#{name}")
                } else {
                    name.to_string()
                };
                if let [record] = *in_file {
                    if claim(&base) {
                        rename(record, &base)?;
                        continue;
                    }
                    let shown = [name, &*base].map(|name| quoted(name.as_bytes()));
                    ensure!(
                        !is_strict,
                        Malformed,
                        "several files have a record {}, and the name {} is taken too",
                        shown[0],
                        shown[1]
                    );
                }
                let free = (1u64..).map(|number| format!("{base}~{number}")).filter(&mut claim);
                for (&record, new) in in_file.iter().zip(free) {
                    rename(record, &new)?;
                    example.get_or_insert((name, new));
                    numbered += 1;
                }
            }
        }
        if let Some((name, new)) = example {
            let [name, new] = [&**name, &new].map(|name| quoted(name.as_bytes()));
            observer.warn(&format!(
                "{} share a name with another in their file, so they are numbered: the first {name} is now {new}",
                counted(numbered, "record")
            ));
        }
        Ok(())
    }

    fn len(&self) -> usize {
        self.firsts.len() + self.repeats.len()
    }
}
