//! How messages name an option. The front end decides, since it is the one that takes it.

use std::sync::OnceLock;

/// Writes an option, given its name, such as `max-memory`, and perhaps a value for it.
pub type Spelling = fn(name: &str, value: Option<&str>) -> String;

static SPELLING: OnceLock<Spelling> = OnceLock::new();

/// Sets how this process's errors and warnings name an option. As with a logger, only the first call
/// counts. Without one, an option is spelled as the flag of `wa`.
///
/// ```
/// wa_io::spell_options(|name, _| format!("Options::{}", name.replace('-', "_")));
/// let error = wa_io::Allowance::new(Some(1)).check(2, "this").unwrap_err();
/// assert!(error.to_string().ends_with("Options::max_memory allows 1 B"));
/// ```
pub fn spell_options(spelling: Spelling) {
    SPELLING.get_or_init(|| spelling);
}

/// An option's name, or its name, a blank and a value, as the front end spells that.
pub(crate) fn option(words: &str) -> String {
    match (SPELLING.get(), words.split_once(' ')) {
        (None, _) => format!("--{words}"),
        (Some(spell), Some((name, value))) => spell(name, Some(value)),
        (Some(spell), None) => spell(words, None),
    }
}
