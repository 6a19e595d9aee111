//! The list of input files: what each is called, and which should not be in it.

use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::Options;
use crate::error::bail;
use crate::read::{identity, split_name};
use crate::{Input, Result};

/// The extensions of what samtools, Picard, bwa, Bowtie, minimap2 and BLAST leave beside a FASTA file.
const BYPRODUCTS: [&str; 18] = [
    "fai", "gzi", "fqi", "dict", "amb", "ann", "bwt", "pac", "sa", "bt2", "ebwt", "mmi", "nhr",
    "nin", "nsq", "phr", "pin", "psq",
];

/// Refuses, before anything is read, a file that is missing, given twice, or swept up by a `*`.
pub(super) fn check(inputs: &[Input], options: &Options) -> Result<()> {
    let mut seen = HashMap::default();
    for input in inputs {
        let identity =
            input.path().map(identity).transpose().map_err(|error| input.cannot_open(error))?;
        match seen.insert(identity, input) {
            Some(other) if other.path() == input.path() => {
                bail!(BadOptions, "{input} is given twice")
            }
            Some(other) => {
                bail!(BadOptions, "{input} is given twice: it is the same file as {other}")
            }
            None => {}
        }
    }
    let names: Vec<_> = inputs.iter().map(name_of).collect();
    let first_part = |name| str::split(name, '.').next();
    let (byproducts, others): (Vec<_>, Vec<_>) =
        inputs.iter().zip(&names).partition(|(_, name)| BYPRODUCTS.contains(&split_name(name).1));
    let others: HashSet<_> = others.into_iter().map(|(_, name)| first_part(name)).collect();
    match byproducts.into_iter().find(|(_, name)| others.contains(&first_part(name))) {
        Some((input, _)) if !options.takes_any_file() => {
            bail!(
                BadOptions,
                "{input} is another tool's index of an input, not a text; leave it out"
            )
        }
        _ => Ok(()),
    }
}

/// The file's name without its folders.
pub(crate) fn name_of(input: &Input) -> String {
    match input.path() {
        Some(path) => as_name(path.file_name().map_or(path, Path::new)),
        None => "stdin".into(),
    }
}

/// What tells each input from the others: its name without extensions, or else its whole path.
pub(super) fn stems_of(inputs: &[Input]) -> Vec<String> {
    let stem_of = |input| split_name(&name_of(input)).0.to_owned();
    let mut uses = HashMap::<String, usize>::default();
    for input in inputs {
        *uses.entry(stem_of(input)).or_default() += 1;
    }
    let distinct = |input| match (stem_of(input), Input::path(input)) {
        (stem, Some(path)) if uses[&stem] > 1 => as_name(path),
        (stem, _) => stem,
    };
    inputs.iter().map(distinct).collect()
}

/// A path as a name that cannot break a row of output.
fn as_name(path: &Path) -> String {
    path.to_string_lossy().replace(char::is_control, "_")
}
