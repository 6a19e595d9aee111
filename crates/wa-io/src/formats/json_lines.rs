//! JSON Lines: one object a line, of which one string is the record.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use super::{BoundedRecords, Records};
use crate::error::{bail, ensure, fault};
use crate::read::{Lines, trim};
use crate::{Error, Result, quoted};

/// An object whose values are checked but not yet converted.
type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Reads the string at `field` of each line, named by `name_field` or else by the line's number.
pub(crate) fn read_json_lines(
    lines: &mut Lines<'_>,
    field: &str,
    name_field: Option<&str>,
    into: &mut impl BoundedRecords,
) -> Result<()> {
    let mut line = Vec::new();
    let mut number = 0;
    loop {
        let piece = lines.next_piece()?;
        let (has_ended, ends_line) =
            (piece.is_none(), piece.as_ref().is_none_or(|it| it.ends_line));
        if let Some(piece) = piece {
            line.extend_from_slice(piece.bytes);
            number = piece.number;
        }
        if !ends_line {
            // The line, room for it to grow, and its text decoded.
            into.hold(4 * line.len() as u64).map_err(|error| error.on_line(number))?;
            continue;
        }
        if !trim(&line).is_empty() {
            take(trim(&line), number, field, name_field, into)
                .map_err(|error| error.on_line(number))?;
        }
        if has_ended {
            return Ok(());
        }
        line.clear();
    }
}

fn take(
    line: &[u8],
    number: u64,
    field: &str,
    name_field: Option<&str>,
    into: &mut impl Records,
) -> Result<()> {
    ensure!(
        str::from_utf8(line).is_ok(),
        Malformed,
        "the line is not UTF-8; save the file as UTF-8"
    );
    ensure!(
        line.starts_with(b"{"),
        Malformed,
        "expected one JSON object a line, but found {}",
        quoted(line)
    );
    let object: Object<'_> = serde_json::from_slice(line).map_err(invalid)?;
    let name = match name_field {
        None => number.to_string(),
        Some(name_field) => match lookup(&object, name_field, "--name-field")? {
            digits if digits.starts_with(|first: char| first.is_ascii_digit() || first == '-') => {
                digits.into()
            }
            value => string(value, name_field)?,
        },
    };
    ensure!(!name.is_empty(), Malformed, "the record's name is empty");
    into.start_record(&name)?;
    into.extend(string(lookup(&object, field, "--field")?, field)?.as_bytes())
}

/// The JSON at `path`, which is a key, or keys with dots between.
fn lookup<'a>(object: &Object<'a>, path: &str, flag: &str) -> Result<&'a str> {
    if let Some(value) = object.get(path) {
        return Ok(value.get());
    }
    if let Some((key, rest)) = path.split_once('.')
        && let Some(Ok(inner)) = object.get(key).map(|value| serde_json::from_str(value.get()))
    {
        return lookup(&inner, rest, flag);
    }
    let keys = Vec::from_iter(object.keys().take(12).map(|key| quoted(key.as_bytes()))).join(", ");
    bail!(
        Malformed,
        "there is no field {}; {flag} can name one of: {keys}",
        quoted(path.as_bytes())
    )
}

fn string(json: &str, field: &str) -> Result<String> {
    let shown = || quoted(field.as_bytes());
    ensure!(
        json.starts_with('"'),
        Malformed,
        "the field {} is {}, not a string",
        shown(),
        quoted(json.as_bytes())
    );
    serde_json::from_str(json)
        .map_err(|error| invalid(error).within(format_args!("the field {}", shown())))
}

/// The parser counts lines from where it began, so only its column is of use.
fn invalid(error: serde_json::Error) -> Error {
    let cause = error.to_string().replace(" at line 1 ", " at ");
    fault!(Malformed, "invalid JSON, where one object a line is expected: {cause}")
}
