//! Mates: the reads of two files, side by side.

use std::sync::mpsc::sync_channel;
use std::thread;

use super::file::{Pattern, Rules, Take};
use crate::error::{bail, ensure};
use crate::{Format, Input, Result, quoted};

/// The second file is read ahead by a few lots of so many reads or bytes.
const LOT_LEN: usize = 1 << 10;
const LOT_BYTES: usize = 1 << 18;

/// A [`Pattern`] that has left its reader: its name, text and record one after another.
struct Mate {
    bytes: Vec<u8>,
    ends: [usize; 2],
    format: Format,
}

/// Hands over the patterns of two files by turns. A thread of its own reads the second.
pub(super) fn read_by_turns(
    rules: Rules<'_>,
    first: &Input,
    second: &Input,
    take: Take<'_>,
) -> Result<()> {
    thread::scope(|scope| {
        let (sender, receiver) = sync_channel(2);
        let reader = thread::Builder::new().spawn_scoped(scope, move || {
            let (mut lot, mut size) = (Vec::new(), 0);
            let send = |lot| sender.send(lot).map_err(|_| wa_core::Error::Interrupted.into());
            let mut gather = |Pattern { name, text, written, format, .. }: Pattern<'_>| {
                let bytes = [name, text, written].concat();
                size += bytes.len();
                lot.push(Mate { bytes, ends: [name.len(), name.len() + text.len()], format });
                if lot.len() < LOT_LEN && size < LOT_BYTES {
                    return Ok(());
                }
                size = 0;
                send(std::mem::take(&mut lot))
            };
            rules.read(second.open()?, &mut gather).and(send(lot))
        })?;
        let (mut mates, mut has_run_out) = (receiver.into_iter().flatten(), false);
        let read = rules.read(first.open()?, &mut |pattern| {
            let Some(Mate { bytes, ends: [name, text], format }) = mates.next() else {
                has_run_out = true;
                bail!(Malformed, "{} has no mate, since {second} has ended", quoted(pattern.name))
            };
            take(pattern)?;
            let (name, text, written) = (&bytes[..name], &bytes[name..text], &bytes[text..]);
            take(Pattern { name, text, written, heading: b"", format })
        });
        if read.is_err() && !has_run_out {
            return read;
        }
        ensure!(mates.next().is_none(), Malformed, "{second} has more reads than {first}");
        // If the second file is faulty, that is why it ran out.
        reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).and(read)
    })
}

/// Whether two names are equal, but for a mark of the mate such as `/1` and `/2`.
pub(super) fn are_mates(first: &[u8], second: &[u8]) -> bool {
    let mut differences = first.iter().zip(second).filter(|(one, other)| one != other);
    first.len() == second.len()
        && matches!(
            differences.next(),
            None | Some((b'1', b'2' | b'3') | (b'F', b'R') | (b'f', b'r'))
        )
        && differences.next().is_none()
}
