//! What the system tells of the hardware and of memory. Only Linux tells all of it.

use std::fmt::Display;
use std::{env, fs};

use anyhow::{Context, Result};
use succinct_bits::Cpu;

pub(crate) fn describe() -> String {
    let processor = field("/proc/cpuinfo", "model name").unwrap_or("unknown processor".into());
    let vectors = if Cpu::detect().native().is_some() { "vector" } else { "portable" };
    let mut facts = vec![processor, format!("{} {}", env::consts::ARCH, env::consts::OS)];
    let cache = fs::read_to_string("/sys/devices/system/cpu/cpu0/cache/index3/size");
    facts.extend(cache.map(|size| format!("{} of level-3 cache", size.trim())));
    let memory = bytes("/proc/meminfo", "MemTotal");
    facts.extend(memory.map(|bytes| format!("{:.1} GiB", bytes as f64 / f64::from(1 << 30))));
    let pages =
        fs::read_to_string("/sys/kernel/mm/transparent_hugepage/enabled").unwrap_or_default();
    facts.extend(pages.split(['[', ']']).nth(1).map(|setting| format!("huge pages: {setting}")));
    facts.push(format!("{vectors} scans"));
    facts.join(", ")
}

/// The most memory that this process has had resident.
pub(crate) fn peak() -> Option<usize> {
    peak_of("self")
}

/// The same for a running `process`.
pub(crate) fn peak_of(process: impl Display) -> Option<usize> {
    bytes(&format!("/proc/{process}/status"), "VmHWM")
}

pub(crate) fn available() -> Option<usize> {
    bytes("/proc/meminfo", "MemAvailable")
}

pub(crate) fn free_swap() -> Option<usize> {
    bytes("/proc/meminfo", "SwapFree")
}

/// What this process and its finished children have read from disk.
pub(crate) fn bytes_from_disk() -> Result<u64> {
    Ok(field("/proc/self/io", "read_bytes").context("/proc/self/io has no read_bytes")?.parse()?)
}

fn bytes(file: &str, name: &str) -> Option<usize> {
    Some(field(file, name)?.strip_suffix(" kB")?.parse::<usize>().ok()? * 1024)
}

fn field(file: &str, name: &str) -> Option<String> {
    let all = fs::read_to_string(file).ok()?;
    let mut fields = all.lines().filter_map(|line| line.split_once(':'));
    Some(fields.find(|(key, _)| key.trim() == name)?.1.trim().into())
}
