//! The rules on which part of `wa-core` may name which.
//!
//! The source is read as tokens, so comments and strings name nothing, and macros hide nothing.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Each part, and what it may name beside itself. All are folders but the first, which is a file.
const PARTS: [(&str, &[&str]); 7] = [
    // A released variant of the error holds an alphabet.
    ("error", &["records::Alphabet"]),
    ("engines", &["error"]),
    ("records", &["error"]),
    ("index", &["error", "engines", "records"]),
    ("apps", &["error", "engines", "records", "index"]),
    ("shards", &["error", "engines", "records", "index", "apps"]),
    ("search", &["error", "engines", "records", "index", "apps", "shards"]),
];

/// The rules that the files under `source` break, in words.
pub(super) fn check(source: &Path) -> Result<Vec<String>> {
    let (mut all, mut unread) = (Vec::new(), vec![source.to_owned()]);
    while let Some(path) = unread.pop() {
        let cannot_read = || format!("cannot read {}", path.display());
        if path.is_dir() {
            for entry in fs::read_dir(&path).with_context(cannot_read)? {
                unread.push(entry?.path());
            }
        } else {
            let steps = path.strip_prefix(source)?.iter().map(|step| step.to_string_lossy());
            let code = fs::read(&path).with_context(cannot_read)?;
            let file = steps.collect::<Vec<_>>().join("/");
            all.extend(faults(&file, &String::from_utf8_lossy(&code))?);
        }
    }
    all.sort();
    all.dedup();
    Ok(all)
}

/// The rules that one `file` breaks. Its path starts in the source folder.
fn faults(file: &str, code: &str) -> Result<Vec<String>> {
    let folder = file.split_once('/').map(|(folder, _)| folder).filter(|it| *it != "error");
    let part = if file == "error.rs" { Some("error") } else { folder };
    let Some((part, beneath)) = PARTS.iter().find(|(name, _)| Some(*name) == part) else {
        let fault = format!("wa-core/src/{file} lies in none of the parts");
        return Ok((file != "lib.rs").then_some(fault).into_iter().collect());
    };
    let Some(module) = file.strip_suffix(".rs") else { return Ok(Vec::new()) };
    let tokens = code.parse().map_err(|error| anyhow!("cannot parse {file}: {error}"))?;
    let mut paths = Vec::new();
    paths_in(tokens, module.trim_end_matches("/mod").split('/').count(), &mut paths);

    let fault = |(path, depth): (String, usize)| {
        let within = |outer: &str| format!("{path}::").starts_with(&format!("crate::{outer}::"));
        let why = if !path.starts_with("crate") {
            let ups = path.split("::").filter(|step| *step == "super").count();
            (ups >= depth).then(|| format!("leaves `{part}` by `super`"))?
        } else if within(part) || beneath.iter().copied().any(within) {
            return None;
        } else if PARTS.iter().any(|(other, _)| within(other)) {
            format!("is not beneath `{part}`")
        } else {
            "goes through the crate's root, not by a part's own path".to_owned()
        };
        Some(format!("wa-core/src/{file}: `{path}` {why}"))
    };
    Ok(paths.into_iter().filter_map(fault).collect())
}

/// Adds each path that starts with `crate`, `super` or `self`, and how many modules deep it stands.
fn paths_in(tokens: TokenStream, depth: usize, paths: &mut Vec<(String, usize)>) {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let is =
        |at: usize, word: &str| matches!(tokens.get(at), Some(TokenTree::Ident(it)) if it == word);
    let mut at = 0;
    while at < tokens.len() {
        // Alone, these words are a visibility.
        let leads = after_colons(&tokens[at + 1..]).is_some() || is(at + 1, "as");
        if leads && (is(at, "crate") || is(at, "super") || is(at, "self")) {
            let (spelt, len) = spell_out(&tokens[at..]);
            paths.extend(spelt.into_iter().map(|path| (path, depth)));
            at += len;
            continue;
        }
        if let TokenTree::Group(group) = &tokens[at] {
            paths_in(group.stream(), depth + usize::from(is(at.wrapping_sub(2), "mod")), paths);
        }
        at += 1;
    }
}

/// The paths that `tokens` start with, one for each member of any braces, and the tokens they take.
fn spell_out(tokens: &[TokenTree]) -> (Vec<String>, usize) {
    match tokens {
        [] => (Vec::new(), 0),
        [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Brace => {
            let members: Vec<_> = group.stream().into_iter().collect();
            (members.split(|it| is_sign(it, ',')).flat_map(|it| spell_out(it).0).collect(), 1)
        }
        [first, rest @ ..] => match after_colons(rest).map(spell_out) {
            Some((tails, len)) => {
                (tails.iter().map(|tail| format!("{first}::{tail}")).collect(), len + 3)
            }
            None => (vec![first.to_string()], 1),
        },
    }
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    let (colons, rest) = tokens.split_at_checked(2)?;
    colons.iter().all(|token| is_sign(token, ':')).then_some(rest)
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(it) if it.as_char() == sign)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn allowed_paths_pass() {
        for (file, code) in [
            ("lib.rs", "pub use crate::apps::Track;"),
            ("error.rs", "use crate::records::Alphabet; mod tests { use super::*; }"),
            ("engines/mod.rs", "use crate::error::Error; pub(super) fn f() {} use self::a::B;"),
            ("engines/a/b.rs", "use super::super::Locus; pub(in crate::engines) struct S;"),
            ("engines/a.rs", "/// [`crate::Index`]\nconst S: &str = \"crate::Index\"; // crate::X"),
            ("index/mod.rs", "use crate::{engines::{self, Locus}, records::Hit,};"),
            ("apps/find.rs", "fn f() { crate::index::Index::new::<u8>(); }"),
            ("shards/mod.rs", "use crate::{apps::A, index::I, engines::E, records::R};"),
        ] {
            assert_eq!(faults(file, code).unwrap(), [""; 0], "{file}: {code}");
        }
    }

    #[test]
    fn each_rule_can_fail() {
        for (file, code, fault) in [
            ("engines/a.rs", "use crate::records::Hit;", "not beneath"),
            ("engines/a.rs", "fn f(_: &crate::index::Index) {}", "not beneath"),
            ("records/mod.rs", "use crate::{error::Error, engines::Locus};", "not beneath"),
            ("records/mod.rs", "macro_rules! m { () => { $crate::index::f() } }", "not beneath"),
            ("index/mod.rs", "use crate::apps;", "not beneath"),
            ("apps/mod.rs", "use crate::shards::Shards;", "not beneath"),
            ("error.rs", "use crate::records::{Alphabet, AlphabetSize};", "not beneath"),
            ("error.rs", "use crate::engines::Engine;", "not beneath"),
            ("apps/a.rs", "use crate::Locus;", "root"),
            ("apps/a.rs", "use crate::{index::Index, Error};", "root"),
            ("apps/a.rs", "use crate::*;", "root"),
            ("apps/a.rs", "use crate as root;", "root"),
            ("apps/mod.rs", "use super::index::Index;", "by `super`"),
            ("apps/a/b.rs", "use super::super::super::Index;", "by `super`"),
            ("apps/a.rs", "use super::{Track, super::Index};", "by `super`"),
            ("apps/a.rs", "mod tests { use self::super::super::super::Index; }", "by `super`"),
            ("width.rs", "", "none of the parts"),
            ("engines.rs", "", "none of the parts"),
            ("file/mod.rs", "", "none of the parts"),
        ] {
            let found = faults(file, code).unwrap();
            assert!(matches!(&found[..], [one] if one.contains(fault)), "{code}: {found:?}");
        }
    }
}
