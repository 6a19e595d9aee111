//! Cutting a line into cells, as BED and spreadsheets write them.

use super::trim;

/// Whether a line is a comment, holds only empty cells, or is Excel's `sep=;`.
#[inline]
pub(crate) fn holds_no_data(line: &[u8]) -> bool {
    matches!(
        trim(line),
        [b'#', ..] | [b'"', b'#', ..] | [b's', b'e', b'p', b'='] | [b's', b'e', b'p', b'=', _]
    ) || trim(line).iter().all(|byte| b" \t,;\"".contains(byte))
}

/// What parts the cells of a line.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Separator {
    /// Each occurrence of this byte, so cells may be empty.
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
}

/// The separators, in the order in which they are tried.
pub(crate) const SEPARATORS: [Separator; 4] =
    [Separator::Byte(b'\t'), Separator::Byte(b';'), Separator::Byte(b','), Separator::Blanks];

/// The content of a cell, without its quotes and the blanks around it.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a [u8],
    /// The cell was quoted, so quotes within it are still doubled.
    pub(crate) quoted: bool,
}

impl Cell<'_> {
    /// Appends the cell as a column of tab-separated output, with the tab before it.
    pub(crate) fn append_to(self, out: &mut Vec<u8>) {
        out.push(b'\t');
        out.extend(self.unquoted().map(|byte| if byte.is_ascii_control() { b' ' } else { byte }));
    }

    /// The text, with the quotes that were doubled single again.
    pub(crate) fn unquoted(self) -> impl Iterator<Item = u8> {
        let mut is_second = true;
        self.text.iter().copied().filter(move |&byte| {
            is_second ^= byte == b'"';
            !(self.quoted && byte == b'"' && is_second)
        })
    }
}

/// The cells of a line, from left to right.
#[derive(Clone)]
pub(crate) struct Cells<'a> {
    rest: Option<&'a [u8]>,
    separator: Separator,
}

impl<'a> Cells<'a> {
    pub(crate) fn new(line: &'a [u8], separator: Separator) -> Self {
        Self { rest: Some(line), separator }
    }

    /// What is left of the line.
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.rest.unwrap_or_default()
    }

    pub(crate) fn separator(&self) -> Separator {
        self.separator
    }

    /// The length of `text` up to its first separator.
    #[inline]
    fn len_of_first(&self, text: &[u8]) -> usize {
        let found = match self.separator {
            Separator::Byte(separator) => text.iter().position(|&byte| byte == separator),
            Separator::Blanks => text.iter().position(|byte| matches!(byte, b' ' | b'\t')),
        };
        found.unwrap_or(text.len())
    }

    /// The content and the full length of the quoted cell that begins `text`. A quote that is not
    /// closed at the end of a cell is an ordinary character.
    fn quoted_cell(&self, text: &'a [u8]) -> Option<(&'a [u8], usize)> {
        let open = text.iter().position(|&byte| byte != b' ')?;
        let inner = text[open..].strip_prefix(b"\"")?;
        let mut close = memchr::memchr(b'"', inner)?;
        while inner.get(close + 1) == Some(&b'"') {
            close += 2 + memchr::memchr(b'"', &inner[close + 2..])?;
        }
        let after = &inner[close + 1..];
        let padding = &after[..self.len_of_first(after)];
        trim(padding).is_empty().then(|| (&inner[..close], open + close + 2 + padding.len()))
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    #[inline]
    fn next(&mut self) -> Option<Cell<'a>> {
        let mut rest = self.rest?;
        if self.separator == Separator::Blanks {
            rest = Some(rest.trim_ascii_start()).filter(|rest| !rest.is_empty())?;
        }
        let quoted = match rest.first() {
            Some(b'"' | b' ') => self.quoted_cell(rest),
            _ => None,
        };
        let (text, len) = quoted.unwrap_or_else(|| {
            let len = self.len_of_first(rest);
            (&rest[..len], len)
        });
        self.rest = rest.get(len + 1..);
        Some(Cell { text: trim(text), quoted: quoted.is_some() })
    }
}

/// The ways to cut `line` that make its second and third cells `fit`.
#[inline]
pub(crate) fn splits(
    line: &[u8],
    fit: impl Fn(&[u8]) -> bool,
) -> impl Iterator<Item = ([&[u8]; 3], Cells<'_>)> {
    SEPARATORS.into_iter().filter_map(move |separator| {
        let mut cells = Cells::new(line, separator);
        let first = [cells.next()?.text, cells.next()?.text, cells.next()?.text];
        (fit(first[1]) && fit(first[2])).then_some((first, cells))
    })
}

/// Whether a cell is a strand, and then whether it is the reverse one.
#[inline]
pub(crate) fn is_reverse(cell: &[u8]) -> Option<bool> {
    match cell {
        // Word processors turn a hyphen into a minus sign or an en dash.
        b"-" | b"\xe2\x88\x92" | b"\xe2\x80\x93" => Some(true),
        b"+" | b"." | b"*" | b"?" => Some(false),
        _ => None,
    }
}
