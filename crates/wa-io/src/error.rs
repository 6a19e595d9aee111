//! The crate's one error type: a fault, and where it was met.

use std::fmt::Display;
use std::io;
use std::path::Path;

use crate::option;

/// A result whose error is this crate's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be read or written. It displays as one line with the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{}{}", .0.context, .0.fault)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    fault: Fault,
    /// What is shown before the fault, from the outside in.
    context: String,
    file: Option<String>,
    line: Option<u64>,
    /// No later line of the file can be trusted either.
    is_of_whole_file: bool,
}

/// The kinds of [`Error`], each with its cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The system could not open, read or write a file, or an [`Observer`](crate::Observer) stopped the work.
    #[error(transparent)]
    Io(io::Error),
    /// The work needs more memory than it may have.
    #[error("{0}")]
    Memory(String),
    /// The input breaks the rules of its format, or passes a limit.
    #[error("{0}")]
    Malformed(String),
    /// No single record or document has the name given.
    #[error("{0}")]
    UnknownRecord(String),
    /// A range is reversed, or does not lie within its record.
    #[error("{0}")]
    BadRange(String),
    /// The options contradict each other, the inputs or the stored index.
    #[error("{0}")]
    BadOptions(String),
    /// The index could not be built, opened or queried, for a reason that is none of the above.
    #[error(transparent)]
    Index(wa_core::Error),
}

impl Error {
    /// What went wrong.
    pub fn fault(&self) -> &Fault {
        &self.0.fault
    }

    /// The input in which it did, as messages name it.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line on which it did, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// For a record or document that a stored index lists but cannot describe.
    #[cold]
    pub fn damaged_records() -> Self {
        wa_core::Error::Damaged { cause: "its table of records cannot be read".into() }.into()
    }

    /// Says that it is about the stored index or the folder at `path`, unless it names a shard already.
    #[must_use]
    pub fn at(self, path: &Path) -> Self {
        match self.fault() {
            Fault::Index(wa_core::Error::Shard { path, .. }) => {
                let shard = path.display().to_string();
                self.about_file(shard)
            }
            _ => self.in_file(path.display()),
        }
    }

    /// Says what was being read.
    pub(crate) fn within(mut self, what: impl Display) -> Self {
        self.0.context.insert_str(0, &format!("{what}: "));
        self
    }

    pub(crate) fn on_line(self, line: u64) -> Self {
        self.within(format_args!("line {line}")).about_line(line)
    }

    pub(crate) fn in_file(self, file: impl Display) -> Self {
        self.within(&file).about_file(file)
    }

    pub(crate) fn of_whole_file(mut self) -> Self {
        self.0.is_of_whole_file = true;
        self
    }

    pub(crate) fn is_of_whole_file(&self) -> bool {
        self.0.is_of_whole_file
    }

    /// For a message that names the line itself.
    pub(crate) fn about_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }

    /// For a message that names the file itself.
    pub(crate) fn about_file(mut self, file: impl Display) -> Self {
        self.0.file = Some(file.to_string());
        self
    }
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        Self(Box::new(Details {
            fault,
            context: String::new(),
            file: None,
            line: None,
            is_of_whole_file: false,
        }))
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // A decoder can report a fault only as the payload of an `io::Error`.
        error.downcast::<Fault>().unwrap_or_else(Fault::Io).into()
    }
}

impl From<wa_core::Error> for Error {
    fn from(error: wa_core::Error) -> Self {
        use wa_core::Error as Core;
        let elsewhere = format!("{} puts the scratch files in another folder", option("temp-dir"));
        Self::from(match error {
            Core::Io(error) => Fault::Io(error),
            Core::MemoryLimit { .. } => Fault::Memory(error.to_string()),
            Core::JoinMemory { needed, limit } => Fault::Memory(format!(
                "not enough memory: comparing all windows needs about {} beside the index, but {} are \
                 allowed; {} sets another limit",
                in_units(needed as u64),
                in_units(limit as u64),
                option("max-memory"),
            )),
            Core::DiskSpace { folder, needed, available } => {
                let [needed, available] = [needed, available].map(in_units);
                let folder = folder.display();
                let message = format!(
                    "not enough disk space: about {needed} are needed in {folder}, which has {available}; {elsewhere}"
                );
                Fault::Io(io::Error::new(io::ErrorKind::StorageFull, message))
            }
            Core::Scratch { ref source, .. } => {
                Fault::Io(io::Error::new(source.kind(), format!("{error}: {source}; {elsewhere}")))
            }
            Core::LostInput { .. } => Fault::BadOptions(format!(
                "{error}; {} adds to what it holds, and {} drops that",
                option("append"),
                option("replace")
            )),
            Core::Reversed { .. } | Core::OutOfRange { .. } | Core::SpansRecords { .. } => {
                Fault::BadRange(error.to_string())
            }
            Core::NoSuchRecord { .. } | Core::NoSuchDocument { .. } => {
                Fault::UnknownRecord(error.to_string())
            }
            _ => Fault::Index(error),
        })
    }
}

/// Malformed input, as a decoder reports it.
pub(crate) fn malformed_stream(message: impl Into<String>) -> io::Error {
    io::Error::other(Fault::Malformed(message.into()))
}

/// An [`Error`] of the given kind of [`Fault`], with a formatted message.
macro_rules! fault {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::from($crate::Fault::$kind(format!($($message)+)))
    };
}

/// Returns a [`fault!`].
macro_rules! bail {
    ($($fault:tt)+) => { return Err($crate::error::fault!($($fault)+)) };
}

/// Returns a [`fault!`] unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($fault:tt)+) => {
        if !$holds {
            $crate::error::bail!($($fault)+);
        }
    };
}

pub(crate) use {bail, ensure, fault};

/// `512 B` or `1.50 GiB`.
pub(crate) fn in_units(bytes: u64) -> String {
    match bytes.checked_ilog(1024).unwrap_or(0) {
        0 => format!("{bytes} B"),
        power => {
            let prefix = ["K", "M", "G", "T", "P", "E"][power as usize - 1];
            format!("{:.2} {prefix}iB", bytes as f64 / 1024f64.powi(power as i32))
        }
    }
}

/// A number of things as a message shows it: `1 row`, `2 rows` or `3 queries`.
pub fn counted(count: u64, noun: &str) -> String {
    match noun.strip_suffix('y') {
        _ if count == 1 => format!("1 {noun}"),
        Some(stem) => format!("{count} {stem}ies"),
        None => format!("{count} {noun}s"),
    }
}

/// `1 of 8 rows (12.5%)`.
pub(crate) fn share_of(part: u64, whole: u64, noun: &str) -> String {
    let percent = 100.0 * part as f64 / whole.max(1) as f64;
    format!("{part} of {} ({percent:.1}%)", counted(whole, noun))
}

/// Refuses a `min_len` of zero, and a `share` that is none, for the option with this `name`.
pub(crate) fn check_amounts(min_len: usize, name: &str, share: f64) -> Result<()> {
    ensure!(min_len > 0, BadOptions, "{} must be at least 1", option("min-len"));
    ensure!((0.0..=1.0).contains(&share), BadOptions, "{} must be from 0 to 1", option(name));
    Ok(())
}

/// Input as a message shows it: quoted, escaped and cut to a readable length.
pub fn quoted(bytes: &[u8]) -> String {
    const SHOWN: usize = 80;
    let mut shown = String::from("'");
    for chunk in bytes[..bytes.len().min(SHOWN)].utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter {
                '"' | '\'' | '\\' => shown.push(letter),
                _ => shown.extend(letter.escape_debug()),
            }
        }
        shown += &chunk.invalid().escape_ascii().to_string();
    }
    shown + if bytes.len() > SHOWN { "...'" } else { "'" }
}
