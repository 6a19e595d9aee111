//! What goes to standard output.

mod ordered;
mod picture;

use std::io::{self, ErrorKind, Write};

use anyhow::Result;
use wa_io::Fault;

pub(crate) use ordered::{Queue, Rows, in_order};
pub(crate) use picture::Picture;

/// Rows on their way to standard output.
pub(crate) type Table = wa_io::Table<Stdout>;

/// A table that begins with a line of `titles` if it is `wanted`.
pub(crate) fn table(wanted: bool, titles: &[&str]) -> Table {
    let mut table = Table::new(Stdout);
    if wanted {
        table.header(titles);
    }
    table
}

/// Writes a line of `titles` now.
pub(crate) fn header(titles: impl Iterator<Item = String>) -> Result<()> {
    let titles = Vec::from_iter(titles);
    Ok(table(true, &Vec::from_iter(titles.iter().map(String::as_str))).flush()?)
}

/// Writes `bytes` to standard output now.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    Ok(Stdout
        .write_all(bytes.as_ref())
        .and_then(|()| Stdout.flush())
        .map_err(wa_io::Error::from)?)
}

/// Whether `error` means only that the reader of the output has gone, as `head` does.
pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let fault = error.downcast_ref().map(wa_io::Error::fault);
    matches!(fault, Some(Fault::Io(error)) if error.kind() == ErrorKind::BrokenPipe)
}

/// Standard output, with errors that name it.
pub(crate) struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write_all(bytes).map(|()| bytes.len()).map_err(named)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().map_err(named)
    }
}

fn named(error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
}
