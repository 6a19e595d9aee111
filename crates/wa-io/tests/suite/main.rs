//! The library as a caller sees it. The formats are tested through the program, in `wa-cli`.

mod faults;
mod streams;

use std::path::PathBuf;

use tempfile::TempDir;

/// A folder that holds `files`, and their paths.
fn folder_with<const N: usize>(files: [(&str, &[u8]); N]) -> (TempDir, [PathBuf; N]) {
    let folder = tempfile::tempdir().unwrap();
    let paths = files.map(|(name, content)| {
        let path = folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    });
    (folder, paths)
}

/// The observer of work that must have nothing to say.
fn no_warning(warning: &str) {
    panic!("{warning}");
}
