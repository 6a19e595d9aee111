//! How much memory the process may use.

use std::fmt;
use std::fs::read_to_string;
use std::path::Path;

use crate::error::{bail, fault, in_units};
use crate::{Result, option};

/// The origin of a limit that the option sets, which stands after its name.
const GIVEN: &str = " allows";

/// The memory that work may take, and what sets that limit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowance {
    bytes: u64,
    origin: &'static str,
}

impl Allowance {
    /// The `max_memory` given, or else the least that the machine, the cgroups and the ulimits leave now.
    pub fn new(max_memory: Option<u64>) -> Self {
        if let Some(bytes) = max_memory {
            return Self { bytes, origin: GIVEN };
        }
        // The allocator reserves address space for each thread when the thread first asks.
        rayon::broadcast(|_| std::hint::black_box(vec![0u8; 1]));
        let cgroups = read_to_string("/proc/self/cgroup").unwrap_or_default();
        [
            (machine_room(), "the machine has available"),
            (cgroup_room(Path::new("/sys/fs/cgroup"), &cgroups), "the cgroup's limit leaves"),
            (ulimit_room("Max address space", "VmSize:"), "ulimit -v leaves"),
            (ulimit_room("Max data size", "VmData:"), "ulimit -d leaves"),
        ]
        .into_iter()
        .filter_map(|(bytes, origin)| Some(Self { bytes: bytes?, origin }))
        .min_by_key(|allowance| allowance.bytes)
        .unwrap_or(Self { bytes: u64::MAX, origin: "the address space holds" })
    }

    /// The bytes that remain once `used` are taken.
    pub fn left_after(self, used: u64) -> usize {
        self.bytes.saturating_sub(used).try_into().unwrap_or(usize::MAX)
    }

    /// Refuses the `work` if the `needed` bytes are more than this.
    ///
    /// # Errors
    /// [`Fault::Memory`](crate::Fault::Memory), with the figures.
    pub fn check(self, needed: u64, work: impl fmt::Display) -> Result<()> {
        if needed <= self.bytes {
            return Ok(());
        }
        let remedy = match self.origin {
            GIVEN => String::new(),
            _ => format!("; {} sets another limit", option("max-memory")),
        };
        let about = in_units(needed);
        bail!(
            Memory,
            "not enough memory: {work} needs about {about} ({needed} bytes), but {self}{remedy}"
        )
    }
}

impl fmt::Display for Allowance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = if self.origin == GIVEN { option("max-memory") } else { String::new() };
        write!(f, "{named}{} {}", self.origin, in_units(self.bytes))
    }
}

/// Parses a size such as `512M`, `1.5G` or `16GiB`. The units are powers of 1024.
///
/// # Errors
/// If `text` is no positive size.
pub fn parse_size(text: &str) -> Result<u64> {
    const EXPECTED: &str = "expected a size such as 800M or 16G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_lowercase().trim_end_matches('b').trim_end_matches('i') {
        "" => 0,
        "k" => 1,
        "m" => 2,
        "g" => 3,
        "t" => 4,
        _ => bail!(BadOptions, "{EXPECTED}"),
    };
    let number = number.trim().parse::<f64>().ok().filter(|&number| number > 0.0);
    Ok((number.ok_or_else(|| fault!(BadOptions, "{EXPECTED}"))? * 1024f64.powi(power)) as u64)
}

#[cfg(target_os = "linux")]
fn machine_room() -> Option<u64> {
    Some(number_after(Path::new("/proc/meminfo"), "MemAvailable:")? * 1024)
}

#[cfg(not(target_os = "linux"))]
fn machine_room() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.available_memory()).filter(|&bytes| bytes > 0)
}

/// What a soft limit of `/proc/self/limits` leaves, given its use in `/proc/self/status`.
fn ulimit_room(limit: &str, used: &str) -> Option<u64> {
    let limit = number_after(Path::new("/proc/self/limits"), limit)?;
    let used_kib = number_after(Path::new("/proc/self/status"), used)?;
    Some(limit.saturating_sub(used_kib * 1024))
}

/// The least that any cgroup in `membership`, or above one, leaves. Cached files can be evicted,
/// so they do not count as used, but those of a tmpfs cannot. Past `memory.high` a process crawls.
fn cgroup_room(mount: &Path, membership: &str) -> Option<u64> {
    let rooms = membership.lines().filter_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (root, limits, used): (_, &[_], _) = match controllers {
            "" => (mount.to_owned(), &["memory.max", "memory.high"], ["anon ", "shmem "]),
            "memory" => {
                (mount.join("memory"), &["memory.limit_in_bytes"], ["total_rss ", "total_shmem "])
            }
            _ => return None,
        };
        let room_in = |group: &Path| {
            let group = root.join(group);
            let limit =
                limits.iter().filter_map(|file| number_after(&group.join(file), "")).min()?;
            let used = used.iter().filter_map(|key| number_after(&group.join("memory.stat"), key));
            Some(limit.saturating_sub(used.sum()))
        };
        Path::new(path.trim_start_matches('/')).ancestors().filter_map(room_in).min()
    });
    rooms.min()
}

/// The number that follows `key` at the start of a line of `file`.
fn number_after(file: &Path, key: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(key))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_cgroup_counts_in_both_versions() {
        let mount = tempfile::tempdir().unwrap();
        for (file, content) in [
            ("job/memory.max", "1000\n"),
            ("job/memory.stat", "anon 100\nfile 800\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "500\n"),
            ("memory/memory.stat", "rss 1\ntotal_rss 20\n"),
        ] {
            let path = mount.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        assert_eq!(cgroup_room(mount.path(), "0::/job/step\n"), Some(900));
        assert_eq!(cgroup_room(mount.path(), "2:cpu:/\n4:memory:/docker/1f\n"), Some(480));
        assert_eq!(cgroup_room(mount.path(), "0::/other\n"), None);
    }

    #[test]
    fn tmpfs_is_not_evictable_and_memory_high_is_a_limit() {
        let mount = tempfile::tempdir().unwrap();
        std::fs::create_dir(mount.path().join("memory")).unwrap();
        for (file, content) in [
            ("memory.max", "1000\n"),
            ("memory.high", "700\n"),
            ("memory.stat", "anon 100\nfile 500\nshmem_thp 1\nshmem 200\n"),
            ("memory/memory.limit_in_bytes", "500\n"),
            ("memory/memory.stat", "total_rss 20\ntotal_shmem 80\n"),
        ] {
            std::fs::write(mount.path().join(file), content).unwrap();
        }
        assert_eq!(cgroup_room(mount.path(), "0::/\n"), Some(400));
        assert_eq!(cgroup_room(mount.path(), "4:memory:/\n"), Some(400));
    }

    #[test]
    fn sizes_take_binary_units() {
        for (text, bytes) in [("100", 100), ("2k", 2048), ("1.5G", 3 << 29), ("16 MiB", 16 << 20)] {
            assert_eq!(parse_size(text).unwrap(), bytes);
        }
        for text in ["", "G", "-1G", "0", "3X", "1e3"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }
}
