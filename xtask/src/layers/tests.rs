use super::imports::{Imports, imports};
use super::parts::{circles, misplaced};

/// A small `wa-core` in which one `module` has this `code` too.
fn with(module: &str, code: &str) -> Imports {
    let mut modules = std::collections::BTreeMap::from(
        [
            ("", "pub use index::Index; pub use records::{Alphabet, Hit}; use anyhow::anyhow;"),
            ("error", "use crate::records::Alphabet;"),
            ("engines", "use self::a::Inner;"),
            ("engines/a", "use super::Engine;"),
            ("records", "pub use alphabet::Alphabet; pub(crate) use self::hit::Hit;"),
            ("records/alphabet", ""),
            ("records/hit", "use super::Alphabet;"),
            ("records/names", "fn f() { crate::Hit::new::<u8>(); }"),
            ("index", ""),
        ]
        .map(|(module, code)| (module.to_owned(), code.to_owned())),
    );
    modules.entry(module.into()).or_default().push_str(code);
    imports(&modules).unwrap()
}

#[test]
fn allowed_paths_pass() {
    for (module, code) in [
        ("engines/a", "/// [`crate::Index`]\nconst S: &str = \"crate::Index\"; // crate::Hit"),
        ("engines/a", "pub(super) fn f() {} pub(in crate::engines) struct S; use std::fmt;"),
        ("records/alphabet", "mod tests { use crate::Index; }"),
        ("index", "mod native { use super::Index; }"),
        ("index", "use crate::{engines::{self, Locus}, records::Hit,};"),
    ] {
        let imports = with(module, code);
        assert_eq!([misplaced(&imports), circles(&imports)].concat(), [""; 0], "{code}");
    }
}

#[test]
fn an_import_from_a_higher_part_is_found_by_any_path() {
    for (module, code, fault) in [
        ("engines/a", "use crate::records::Hit;", "names records/hit"),
        ("engines/a", "fn f(_: &crate::Index) {}", "names index"),
        ("engines/a", "use super::{Engine, super::Index};", "names index"),
        ("records", "macro_rules! m { () => { $crate::index::f() } }", "names index"),
        ("error", "use crate::records::{Alphabet, Hit};", "names records/hit"),
        ("width", "", "none of the parts"),
    ] {
        let found = misplaced(&with(module, code));
        assert!(matches!(&found[..], [one] if one.contains(fault)), "{code}: {found:?}");
    }
}

#[test]
fn circles_are_found_through_reexports() {
    for (code, imports_on_it) in [
        ("use super::Hit;", 2),
        ("use crate::error::Error;", 2),
        ("use super::names::N;", 3),
        ("use crate::about;", 1),
    ] {
        assert_eq!(circles(&with("records/alphabet", code)).len(), imports_on_it, "{code}");
    }
}
