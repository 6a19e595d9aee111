//! The rules on which crate may depend on which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Result;

use crate::process::{cargo, items, metadata, metadata_in, output, text};
use crate::python;

/// Each crate may depend only on those before it. The last is the program.
pub(crate) const LAYERS: [&str; 7] = [
    "succinct-bits",
    "tree-ancestors",
    "suffix-structs",
    "irreducible-lcp",
    "wa-core",
    "wa-io",
    "wa-cli",
];
/// The Python package. It stands beside the program, and neither depends on the other.
pub(super) const PYTHON: &str = "wa-py";
/// What needs Python to build, and so must stay out of the main workspace.
const BINDINGS: [&str; 3] = ["numpy", "pyo3", "pyo3-ffi"];
/// The crates that build with nothing but Rust.
const PURE_RUST: [&str; 2] = ["succinct-bits", "tree-ancestors"];
/// What build scripts call a C compiler through.
const C_BUILDERS: [&str; 2] = ["cc", "cmake"];
/// Command lines and terminals, which only the program may know.
const TERMINALS: [&str; 4] = ["clap", "clap_complete", "console", "indicatif"];
/// Codecs and file formats, which no layer below `wa-io` may know.
const FORMATS: [&str; 10] = [
    "bigtools",
    "bzip2",
    "encoding_rs",
    "flate2",
    "liblzma",
    "needletail",
    "npyz",
    "seq_io",
    "twobit",
    "zstd",
];

/// What one package of the workspace needs.
#[derive(Default)]
struct Needs {
    /// Everything that its manifest names, for tests too.
    named: BTreeSet<String>,
    /// Everything that someone who depends on it has to compile.
    compiled: BTreeSet<String>,
}

/// The rules that the workspace breaks, in words.
pub(super) fn check() -> Result<Vec<String>> {
    let mut workspace = BTreeMap::new();
    let (main, python) = (metadata()?, metadata_in(&python::folder()?)?);
    for package in items(&main["packages"]).chain(items(&python["packages"])) {
        let name = text(&package["name"]);
        let is_free = package["publish"].as_array().is_some_and(Vec::is_empty) && name != PYTHON;
        let named = items(&package["dependencies"]).map(|it| text(&it["name"]).into()).collect();
        let manifest = Path::new(text(&package["manifest_path"]));
        let needs =
            if is_free { None } else { Some(Needs { named, compiled: compiled(manifest)? }) };
        workspace.insert(name.to_owned(), needs);
    }
    Ok(faults(&workspace))
}

/// `cargo metadata` merges the features of the whole workspace; `cargo tree` resolves one package.
fn compiled(manifest: &Path) -> Result<BTreeSet<String>> {
    let mut tree = cargo(&["tree", "--edges=no-dev", "--all-features", "--prefix=none"]);
    let tree = String::from_utf8(output(tree.arg("--manifest-path").arg(manifest))?)?;
    Ok(tree.lines().skip(1).filter_map(|line| line.split(' ').next()).map(Into::into).collect())
}

/// The broken rules, in words. A package that is never published has `None` and is free of them.
fn faults(workspace: &BTreeMap<String, Option<Needs>>) -> Vec<String> {
    let layer = |name: &str| LAYERS.iter().position(|layer| *layer == name);
    let mut faults = Vec::new();
    for (name, needs) in workspace {
        let Some(needs) = needs else { continue };
        let Some(own) = layer(if name == PYTHON { "wa-io" } else { name }) else {
            faults.push(format!("{name} has no layer"));
            continue;
        };
        for other in needs.named.iter().filter(|other| workspace.contains_key(*other)) {
            if layer(other).is_none_or(|other| other > own) {
                faults.push(format!("{name} depends on {other}, which is not a lower layer"));
            }
        }
        for other in needs.compiled.iter().map(String::as_str) {
            if PURE_RUST.contains(&name.as_str()) && C_BUILDERS.contains(&other) {
                faults.push(format!("{name} needs a C compiler, through {other}"));
            }
            if Some(own) < layer("wa-io") && FORMATS.contains(&other) {
                faults.push(format!("{name} pulls in {other}, but formats start at wa-io"));
            }
            if name != PYTHON && BINDINGS.contains(&other) {
                faults.push(format!("{name} needs Python, through {other}"));
            }
            if Some(own) < layer("wa-cli") && TERMINALS.contains(&other) {
                faults.push(format!("the library {name} pulls in {other}, which is the program's"));
            }
        }
    }
    faults
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The faults of a workspace in which only `name` has a dependency.
    fn with(name: &str, dependency: &str) -> Vec<String> {
        let mut workspace = BTreeMap::from(LAYERS.map(|it| (it.into(), Some(Needs::default()))));
        workspace.insert("xtask".into(), None);
        workspace.insert(PYTHON.into(), Some(Needs::default()));
        let named = BTreeSet::from([dependency.to_owned()]);
        workspace.insert(name.into(), Some(Needs { compiled: named.clone(), named }));
        faults(&workspace)
    }

    #[test]
    fn allowed_dependencies_pass() {
        for (name, on) in [
            ("wa-core", "succinct-bits"),
            ("wa-core", "cc"),
            ("wa-io", "wa-core"),
            ("wa-io", "zstd"),
            ("wa-cli", "zstd"),
            ("wa-cli", "clap"),
            ("wa-py", "wa-io"),
            ("wa-py", "pyo3"),
        ] {
            assert_eq!(with(name, on), [""; 0]);
        }
    }

    #[test]
    fn each_rule_can_fail() {
        for (name, on, fault) in [
            ("tree-ancestors", "suffix-structs", "not a lower layer"),
            ("wa-cli", "xtask", "not a lower layer"),
            ("tree-ancestors", "cc", "needs a C compiler"),
            ("wa-core", "clap", "is the program's"),
            ("wa-io", "indicatif", "is the program's"),
            ("wa-core", "flate2", "formats start at wa-io"),
            ("wa-core", "wa-io", "not a lower layer"),
            ("wa-py", "wa-cli", "not a lower layer"),
            ("wa-cli", "wa-py", "not a lower layer"),
            ("wa-py", "clap", "is the program's"),
            ("wa-cli", "pyo3", "needs Python"),
            ("newcomer", "wa-core", "has no layer"),
        ] {
            assert!(matches!(&with(name, on)[..], [one] if one.contains(fault)), "{name} on {on}");
        }
    }
}
