//! The rules on which of a crate's files may name which.

use std::collections::BTreeSet;

use super::imports::Imports;

/// Each part of `wa-core`, and what it may name beside itself.
const PARTS: [(&str, &[&str]); 7] = [
    // A released variant of the error holds an alphabet.
    ("error", &["records/alphabet"]),
    ("engines", &["error"]),
    ("records", &["error"]),
    ("index", &["error", "engines", "records"]),
    ("apps", &["error", "engines", "records", "index"]),
    ("shards", &["error", "engines", "records", "index", "apps"]),
    ("search", &["error", "engines", "records", "index", "apps", "shards"]),
];

fn is_within(module: &str, outer: &str) -> bool {
    outer.is_empty() || format!("{module}/").starts_with(&format!("{outer}/"))
}

/// The imports of `wa-core` that do not lead to a lower part, in words.
pub(super) fn misplaced(imports: &Imports) -> Vec<String> {
    let mut faults = Vec::new();
    for (module, named) in imports.iter().filter(|(module, _)| !module.is_empty()) {
        let Some((part, beneath)) = PARTS.iter().find(|(part, _)| is_within(module, part)) else {
            faults.push(format!("{module} lies in none of the parts"));
            continue;
        };
        let is_allowed = |other: &str| beneath.iter().chain([part]).any(|it| is_within(other, it));
        for other in named.iter().filter(|other| !is_allowed(other)) {
            faults.push(format!("{module} names {other}, which is not beneath `{part}`"));
        }
    }
    faults
}

/// The imports that lie on a circle, in words. A module may always name those inside it, but the
/// crate's root must define nothing for them.
pub(super) fn circles(imports: &Imports) -> Vec<String> {
    let outward = |module: &str| {
        let named = imports.get(module).into_iter().flatten();
        Vec::from_iter(named.filter(|other| !is_within(other, module)))
    };
    let leads = |from, to| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![from]);
        while let Some(module) = open.pop() {
            open.extend(
                outward(module).into_iter().map(String::as_str).filter(|it| seen.insert(*it)),
            );
        }
        seen.contains(to)
    };
    let mut faults = Vec::new();
    for module in imports.keys() {
        if imports[module].contains("") {
            faults.push(format!("{module} names an item of the crate's root, which declares it"));
        }
        for other in outward(module).into_iter().filter(|it| leads(it.as_str(), module.as_str())) {
            faults.push(format!("{module} names {other}, which leads back to it"));
        }
    }
    faults
}
