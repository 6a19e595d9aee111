//! Which of a crate's files name which.
//!
//! The source is read as tokens, so comments and strings name nothing, and macros hide nothing. A
//! name is followed through its re-exports to the file that defines it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// For each module, the others that it names. Modules are written `a/b`, and the root is empty.
pub(super) type Imports = BTreeMap<String, BTreeSet<String>>;

/// A path in the code, and whether a `use` brings its last step into the module.
type Named = (Vec<String>, bool);

/// The code of each module under `source`.
pub(super) fn modules(source: &Path) -> Result<BTreeMap<String, String>> {
    let (mut all, mut unread) = (BTreeMap::new(), vec![source.to_owned()]);
    while let Some(path) = unread.pop() {
        let cannot_read = || format!("cannot read {}", path.display());
        if path.is_dir() {
            for entry in fs::read_dir(&path).with_context(cannot_read)? {
                unread.push(entry?.path());
            }
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let file = path.strip_prefix(source)?.with_extension("");
            let mut steps = Vec::from_iter(file.iter().map(|step| step.to_string_lossy()));
            steps.pop_if(|last| ["mod", "lib", "main"].contains(&&**last));
            all.insert(steps.join("/"), fs::read_to_string(&path).with_context(cannot_read)?);
        }
    }
    Ok(all)
}

pub(super) fn imports(modules: &BTreeMap<String, String>) -> Result<Imports> {
    let mut named = BTreeMap::new();
    for (module, code) in modules {
        let tokens = code.parse().map_err(|error| anyhow!("cannot parse {module}: {error}"))?;
        named.insert(module.as_str(), paths_in(tokens));
    }
    // An exported macro stands in the root, wherever it is defined.
    let is_macro =
        |name: &String| modules.values().any(|it| it.contains(&format!("macro_rules! {name} ")));
    let of = |(&module, paths): (&&str, &Vec<Named>)| {
        let homes = paths
            .iter()
            .filter(|(path, _)| !path.last().is_some_and(is_macro))
            .map(|(path, _)| home(&named, module, path));
        (module.to_owned(), homes.filter(|home| home != module).collect())
    };
    Ok(named.iter().map(of).collect())
}

/// The module that defines what `path` means in `module`. For another crate's item, that is `module`.
fn home(named: &BTreeMap<&str, Vec<Named>>, module: &str, path: &[String]) -> String {
    let mut here = module.to_owned();
    for step in path {
        let child = format!("{here}/{step}").trim_start_matches('/').to_owned();
        match step.as_str() {
            "crate" => here.clear(),
            "super" => here.truncate(here.rfind('/').unwrap_or(0)),
            "self" => {}
            _ if named.contains_key(&*child) => here = child,
            _ => {
                let mut uses = named.get(&*here).into_iter().flatten().filter(|_| here != module);
                let reexport = uses.find(|(path, is_use)| *is_use && path.last() == Some(step));
                return reexport.map_or(here.clone(), |(path, _)| home(named, &here, path));
            }
        }
    }
    here
}

/// Each path that follows `use` or starts with `crate` or `super`, except in a module of tests.
fn paths_in(tokens: TokenStream) -> Vec<Named> {
    let (tokens, mut paths) = (Vec::from_iter(tokens), Vec::new());
    let is =
        |at: usize, word: &str| matches!(tokens.get(at), Some(TokenTree::Ident(it)) if it == word);
    let mut at = 0;
    while at < tokens.len() {
        let is_use = is(at.wrapping_sub(1), "use");
        // Alone, these words are a visibility. So is a path after `in`.
        let leads =
            (is(at, "crate") || is(at, "super")) && after_colons(&tokens[at + 1..]).is_some();
        if is_use || leads && !(at == 1 && is(0, "in")) {
            let (spelt, len) = spell_out(&tokens[at..]);
            paths.extend(spelt.into_iter().map(|path| (path, is_use)));
            at += len;
            continue;
        }
        if let TokenTree::Group(group) = &tokens[at]
            && !is(at.wrapping_sub(1), "tests")
        {
            let mut inner = paths_in(group.stream());
            // In a module that is written out in this file, `super` is the file.
            if is(at.wrapping_sub(2), "mod") {
                inner
                    .iter_mut()
                    .filter(|it| it.0[0] == "super")
                    .for_each(|it| it.0[0] = "self".into());
            }
            paths.extend(inner);
        }
        at += 1;
    }
    paths
}

/// The paths that `tokens` start with, one for each member of any braces, and the tokens they take.
fn spell_out(tokens: &[TokenTree]) -> (Vec<Vec<String>>, usize) {
    match tokens {
        [] => (Vec::new(), 0),
        [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Brace => {
            let members: Vec<_> = group.stream().into_iter().collect();
            (members.split(|it| is_sign(it, ',')).flat_map(|it| spell_out(it).0).collect(), 1)
        }
        [first, rest @ ..] => match after_colons(rest).map(spell_out) {
            Some((mut tails, len)) => {
                tails.iter_mut().for_each(|tail| tail.insert(0, first.to_string()));
                (tails, len + 3)
            }
            None => (vec![vec![first.to_string()]], 1),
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
