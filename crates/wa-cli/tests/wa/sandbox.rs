//! A scratch folder in which to run `wa`, and checks on what it printed.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use tempfile::TempDir;

const WA: &str = env!("CARGO_BIN_EXE_wa");

pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A sandbox that holds one file, `in`.
    pub(crate) fn with(content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write("in", content);
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Starts `wa` with the words of `args`, and all three streams piped.
    pub(crate) fn spawn(&self, args: &str) -> Child {
        let mut command = Command::new(WA);
        command.args(args.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.spawn().unwrap()
    }

    pub(crate) fn wa(&self, args: &str) -> Outcome {
        self.pipe(b"", args)
    }

    /// Runs `wa` with a small `input` on standard input.
    pub(crate) fn pipe(&self, input: impl AsRef<[u8]>, args: &str) -> Outcome {
        let mut child = self.spawn(args);
        // The program may fail before it reads.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        Outcome::new(args, child.wait_with_output().unwrap())
    }

    /// Runs a shell script that finds `wa` on its path.
    #[cfg(unix)]
    pub(crate) fn sh(&self, script: &str) -> Outcome {
        let folder = Path::new(WA).parent().unwrap().display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.0.path()).env("PATH", path);
        Outcome::new(script, command.output().unwrap())
    }
}

#[derive(Debug)]
pub(crate) struct Outcome {
    command: String,
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Outcome {
    pub(crate) fn new(command: &str, output: Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        Self { command: command.into(), code: output.status.code(), stdout, stderr }
    }

    /// The output of a run that succeeded and had nothing to say.
    #[track_caller]
    pub(crate) fn ok(&self) -> &str {
        assert!(self.code == Some(0) && self.stderr.is_empty(), "{self:#?}");
        &self.stdout
    }

    /// Checks a clean run's rows, which are given with spaces for tabs.
    #[track_caller]
    pub(crate) fn prints(&self, rows: &[&str]) {
        let expected: String = rows.iter().map(|row| row.replace(' ', "\t") + "\n").collect();
        assert_eq!(self.ok(), expected, "{}", self.command);
    }

    /// Checks a clean run's last column.
    #[track_caller]
    pub(crate) fn counts(&self, expected: &[usize]) {
        let last = |row: &str| row.rsplit('\t').next().unwrap().parse::<usize>().unwrap();
        assert_eq!(self.ok().lines().map(last).collect::<Vec<_>>(), expected, "{}", self.command);
    }

    /// Checks that a run succeeded with one warning that holds `words`, and returns the rest of it.
    #[track_caller]
    pub(crate) fn warns(mut self, words: &str) -> Self {
        let is_warning =
            self.stderr.starts_with("wa: warning: ") && self.stderr.lines().count() == 1;
        assert!(is_warning && self.stderr.contains(words), "wanted {words:?}: {self:#?}");
        self.stderr.clear();
        self
    }

    /// Checks that a run ended with a summary that holds `words`, and returns the rest of it.
    #[track_caller]
    pub(crate) fn reports(mut self, words: &str) -> Self {
        let start = self.stderr.trim_end().rfind('\n').map_or(0, |end| end + 1);
        assert!(self.stderr[start..].contains(words), "wanted {words:?}: {}", self.stderr);
        self.stderr.truncate(start);
        self
    }

    /// Checks that a run failed in good order, with all of `words` in its message.
    #[track_caller]
    pub(crate) fn fails(&self, words: &[&str]) -> &Self {
        assert!(matches!(self.code, Some(1 | 2)), "{self:#?}");
        assert!(words.iter().all(|word| self.stderr.contains(word)), "wanted {words:?}: {self:#?}");
        self
    }
}

pub(crate) fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

/// The text of a file, which must be compressed as its name says.
pub(crate) fn unpacked(sandbox: &Sandbox, name: &str) -> String {
    let stored = &sandbox.read(name)[..];
    let mut decoder: Box<dyn Read> = match name.rsplit('.').next() {
        Some("gz") => Box::new(flate2::read::MultiGzDecoder::new(stored)),
        Some("bz2") => Box::new(bzip2::read::MultiBzDecoder::new(stored)),
        Some("xz") => Box::new(liblzma::read::XzDecoder::new_multi_decoder(stored)),
        Some("zst") => Box::new(zstd::Decoder::new(stored).unwrap()),
        _ => Box::new(stored),
    };
    let mut text = String::new();
    decoder.read_to_string(&mut text).map(|_| text).unwrap()
}

/// `text` as various systems and editors save it.
pub(crate) fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\n \n{}\x1a", text.replace('\n', " \t\n\n")).into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        gzip(&utf16(&marked, u16::to_le_bytes)),
    ]
}

/// Bases from a fixed generator.
pub(crate) fn random_dna(len: usize, mut seed: u64) -> String {
    let next = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ['A', 'C', 'G', 'T'][(seed >> 62) as usize]
    };
    std::iter::repeat_with(next).take(len).collect()
}

pub(crate) fn reverse_complement(dna: &str) -> String {
    let pair = |base| "ACGT".find(base).map_or(base, |at| b"TGCA"[at].into());
    dna.chars().rev().map(pair).collect()
}
