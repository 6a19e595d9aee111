//! JSON Lines: one object a line, of which one string is the record.

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::value::RawValue;
use wa_core::Alphabet;

use super::detect::as_text;
use super::{Reading, Records, Role, SAMPLE_LEN};
use crate::error::{bail, counted, ensure, fault};
use crate::read::{Lines, trim};
use crate::{Error, Result, option, quoted};

/// How many of the lines that were skipped a warning describes.
const MAX_LISTED: usize = 3;

/// An object whose values are checked but not yet converted.
type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Reads the text of each line, named by a field or else by the line's number.
pub(super) fn read_json_lines(
    lines: Lines<'_>,
    reading: &Reading<'_>,
    into: &mut dyn Records,
    warn: &dyn Fn(&str),
) -> Result<()> {
    let (mut line, mut has_records, mut first_lossy) = (Vec::new(), false, None);
    let (mut skipped, mut listed) = (0, Vec::new());
    lines.for_each(|piece| {
        line.truncate(if piece.starts_line { 0 } else { line.len() });
        line.extend_from_slice(piece.written);
        if !piece.ends_line {
            // The line, room for it to grow, and its text decoded.
            return into.hold(4 * line.len() as u64);
        } else if trim(&line).is_empty() {
            return into.keep(&line);
        }
        match Entry::parse(&line, reading) {
            Ok(Entry { name, text, is_lossy, .. }) => {
                has_records = true;
                first_lossy = first_lossy.or(is_lossy.then_some(piece.number));
                into.start_record(
                    name.as_deref().unwrap_or(itoa::Buffer::new().format(piece.number)),
                )?;
                into.extend(text.as_bytes())?;
                into.keep(&line)?;
                into.end_record()
            }
            Err(error) if reading.skip_bad => {
                skipped += 1;
                listed.extend(
                    (listed.len() < MAX_LISTED).then(|| error.on_line(piece.number).to_string()),
                );
                Ok(())
            }
            Err(error) => bail!(Malformed, "{error}; {} skips such lines", option("skip-bad")),
        }
    })?;
    if let Some(line) = first_lossy {
        warn(&format!(
            "half a surrogate pair, as on line {line}, is no character, and is read as U+FFFD"
        ));
    }
    if let Some(first) = listed.first() {
        ensure!(has_records, Malformed, "every line is faulty: {first}");
        let more = if skipped > MAX_LISTED as u64 { " ..." } else { "" };
        warn(&format!(
            "skipped {} ({}){more}",
            counted(skipped, "faulty line"),
            listed.join(") (")
        ));
    }
    Ok(())
}

/// What one line holds.
struct Entry {
    name: Option<String>,
    text: String,
    /// A lone surrogate was replaced.
    is_lossy: bool,
}

impl Entry {
    fn parse(line: &[u8], reading: &Reading<'_>) -> Result<Self> {
        let text = str::from_utf8(line)
            .map_err(|_| fault!(Malformed, "the line is not UTF-8; save the file as UTF-8"))?;
        Self::parse_as(text, text, reading)
            .or_else(|_| Self::parse_as(&strict(text), text, reading))
    }

    /// `json` is the line as `written`, or else its [`strict`] form.
    fn parse_as(json: &str, written: &str, reading: &Reading<'_>) -> Result<Self> {
        let bare = trim(json.as_bytes());
        ensure!(
            bare.starts_with(b"{"),
            Malformed,
            "expected one JSON object a line, but found {}",
            quoted(bare)
        );
        let object: Object<'_> = serde_json::from_slice(bare).map_err(invalid)?;
        let mut is_lossy = false;
        // The string at `path`, or the JSON there as it stands if that begins with one of `others`.
        let mut value = |path: &str, named_by: &str, others: &str| -> Result<String> {
            let Some(value) = lookup(&object, path) else {
                let keys = Vec::from_iter(object.keys().take(12).map(|key| quoted(key.as_bytes())));
                let (path, named_by) = (quoted(path.as_bytes()), reading.option(named_by));
                bail!(
                    Malformed,
                    "there is no field {path}; {named_by} can name one of: {}",
                    keys.join(", ")
                )
            };
            let (own, field) = (&written[span_in(json, value)], || quoted(path.as_bytes()));
            if own == value && value.starts_with(|first| others.contains(first)) {
                return Ok(value.into());
            }
            ensure!(
                own.starts_with('"'),
                Malformed,
                "the field {} is {}, not a string",
                field(),
                quoted(own.as_bytes())
            );
            is_lossy |= own != value;
            let string = serde_json::from_str(value).map_err(invalid);
            string.map_err(|error| error.within(format_args!("the field {}", field())))
        };
        let name = reading.name_field.map(|path| value(path, "name-field", "-0123456789"));
        let name = name.transpose()?;
        ensure!(name.as_deref() != Some(""), Malformed, "the record's name is empty");
        let takes_lists =
            reading.role != Role::Source && reading.alphabet == Some(Alphabet::Tokens);
        let text =
            value(reading.field.unwrap_or("text"), "field", if takes_lists { "[" } else { "" })?;
        Ok(Self { name, text, is_lossy })
    }
}

/// Where the JSON at `path` stands in a `line` that has been read.
pub(crate) fn span_of_field(line: &[u8], path: &str) -> Option<Range<usize>> {
    let object_in = |json| serde_json::from_slice::<Object<'_>>(trim(str::as_bytes(json))).ok();
    let (line, mended) = (str::from_utf8(line).ok()?, std::cell::OnceCell::new());
    let (json, object) = object_in(line).map(|object| (line, object)).or_else(|| {
        let json = &mended.get_or_init(|| strict(line))[..];
        Some((json, object_in(json)?))
    })?;
    Some(span_in(json, lookup(&object, path)?))
}

/// Where `part`, which is borrowed from `whole`, stands in it.
fn span_in(whole: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}

/// The JSON at `path`, which is a key, or keys and places in lists with dots between.
fn lookup<'a>(object: &Object<'a>, path: &str) -> Option<&'a str> {
    let heads = path.match_indices('.').map(|(dot, _)| (&path[..dot], &path[dot + 1..]));
    let mut nested = heads.filter_map(|(key, rest)| lookup_within(object.get(key)?.get(), rest));
    object.get(path).map(|value| value.get()).or_else(|| nested.next())
}

fn lookup_within<'a>(json: &'a str, path: &str) -> Option<&'a str> {
    let Ok(list) = serde_json::from_str::<Vec<&RawValue>>(json) else {
        return lookup(&serde_json::from_str(json).ok()?, path);
    };
    let item = |place: &str| Some(list.get(place.parse::<usize>().ok()?)?.get());
    match path.split_once('.') {
        Some((place, rest)) => lookup_within(item(place)?, rest),
        None => item(path),
    }
}

/// `line` without what Python writes but JSON forbids: `NaN`, `Infinity`, and halves of surrogate
/// pairs. Each is replaced by as many bytes, so that all values stay in their places.
fn strict(line: &str) -> String {
    let unit = |at: usize| u16::from_str_radix(line.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut strict, mut at, mut in_string) = (line.to_owned(), 0, false);
    while at < line.len() {
        let (len, stand_in) = match &line.as_bytes()[at..] {
            [b'\\', ..] if in_string => match (unit(at), unit(at + 6)) {
                (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, None),
                (Some(0xd800..0xe000), _) => (6, Some("\\ufffd")),
                _ => (2, None),
            },
            [b'"', ..] => {
                in_string = !in_string;
                (1, None)
            }
            rest if !in_string && rest.starts_with(b"NaN") => (3, Some("0.0")),
            rest if !in_string && rest.starts_with(b"Infinity") => (8, Some("0.000000")),
            _ => (1, None),
        };
        stand_in.inspect(|stand_in| strict.replace_range(at..at + len, stand_in));
        at += len;
    }
    strict
}

/// The parser counts lines from where it began, so only its column is of use.
fn invalid(error: serde_json::Error) -> Error {
    let cause = error.to_string().replace(" at line 1 ", " at ");
    fault!(Malformed, "invalid JSON, where one object a line is expected: {cause}")
}

/// Whether a file begins with a whole object on a line, or with one that is longer than its `sample`.
pub(crate) fn is_json_lines(sample: &[u8]) -> bool {
    let text = as_text(sample, true);
    let line = trim(&text).split(|byte| matches!(byte, b'\n' | b'\r')).next().map_or(&[][..], trim);
    line.strip_prefix(b"{").is_some_and(|rest| trim(rest).starts_with(b"\""))
        && serde_json::from_str::<&RawValue>(&strict(&String::from_utf8_lossy(line)))
            .map_or_else(|error| error.is_eof() && line.len() > SAMPLE_LEN / 4, |_| true)
}
