//! Coordinates.

use crate::error::fault;
use crate::{Result, quoted};

/// Whether `text` is meant as a number, valid or not. Column titles and names are not.
pub(super) fn is_numeric(text: &[u8]) -> bool {
    matches!(text, [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..])
}

/// Parses a whole number. Commas may group its digits, and `.0` may follow, as data frames add it.
#[inline]
pub(super) fn parse_number(text: &[u8]) -> Result<u64> {
    digits_value(text).map_or_else(|| parse_decorated(text), Ok)
}

/// Like [`parse_number`], or as samtools abbreviates it: `2k`, `1.5M`, `1G` or `1e6`.
pub(super) fn parse_scaled(text: &[u8]) -> Result<u64> {
    let scaled = || {
        let (number, zeros) = match *text.to_ascii_lowercase() {
            [.., b'k'] => (&text[..text.len() - 1], 3),
            [.., b'm'] => (&text[..text.len() - 1], 6),
            [.., b'g'] => (&text[..text.len() - 1], 9),
            ref lower => {
                let e = lower.iter().position(|&byte| byte == b'e')?;
                (&text[..e], digits_value(&text[e + 1..])?)
            }
        };
        let point = number.iter().position(|&byte| byte == b'.').unwrap_or(number.len());
        let decimals = number.get(point + 1..).unwrap_or_default();
        let power = |zeros: u64| 10u64.checked_pow(zeros.try_into().ok()?);
        let fraction = match decimals {
            [] => 0,
            _ => digits_value(decimals)?
                .checked_mul(power(zeros.checked_sub(decimals.len() as u64)?)?)?,
        };
        parse_number(&number[..point]).ok()?.checked_mul(power(zeros)?)?.checked_add(fraction)
    };
    parse_number(text).or_else(|error| scaled().ok_or(error))
}

#[inline]
fn digits_value(digits: &[u8]) -> Option<u64> {
    digits.first()?;
    digits.iter().try_fold(0u64, |value, byte| {
        let digit = byte.is_ascii_digit().then(|| u64::from(byte - b'0'))?;
        value.checked_mul(10)?.checked_add(digit)
    })
}

fn parse_decorated(text: &[u8]) -> Result<u64> {
    // Three zeros after a point may be a thousands group, so they are refused below.
    let whole = text.strip_suffix(b".0").or(text.strip_suffix(b".00")).unwrap_or(text);
    let groups = || whole.split(|&byte| byte == b',');
    let fault = if groups().all(|group| !group.is_empty() && group.iter().all(u8::is_ascii_digit)) {
        let value = groups().try_fold(0u64, |value, group| {
            let scale = 10u64.checked_pow(group.len().try_into().ok()?)?;
            value.checked_mul(scale)?.checked_add(digits_value(group)?)
        });
        let last_group = groups().skip(1).last();
        match value {
            _ if last_group.is_some_and(|group| group.len() != 3) => {
                "has a comma that does not set off thousands"
            }
            Some(value) => return Ok(value),
            None => "is out of range",
        }
    } else if !is_numeric(text) {
        "is not a number"
    } else if text[0] == b'-' {
        "is negative"
    } else if text.iter().any(|byte| matches!(byte, b'e' | b'E')) {
        "is in scientific notation, which may have lost digits; write it in full"
    } else {
        "is not a whole number in plain digits"
    };
    Err(fault!(Malformed, "{} {fault}", quoted(text)))
}
