//! The file that `-o` names.

use std::path::Path;

use anyhow::{Result, ensure};
use same_file::Handle;
use wa_core::Replacement;
use wa_io::Input;

/// Begins the file, so that a path that cannot be written, or is one of the `inputs`, is refused
/// before any work.
pub(crate) fn begin<'a>(
    path: &Path,
    inputs: impl IntoIterator<Item = &'a Input>,
) -> Result<Replacement> {
    let file = Replacement::new(path)?;
    if let Ok(output) = Handle::from_path(path) {
        let is_output = |input: &Input| match input.path() {
            // Opening a named pipe to compare it would use up its writer.
            Some(_) if input.size().is_none() => false,
            Some(path) => Handle::from_path(path).is_ok_and(|input| input == output),
            None => Handle::stdin().is_ok_and(|input| input == output),
        };
        ensure!(!inputs.into_iter().any(is_output), "it is also an input");
    }
    Ok(file)
}
