"""A corpus without its repeats."""

from collections.abc import Iterable
from typing import NamedTuple, Unpack

from . import _native
from ._options import ReadOptions, StrPath, checked, paths


class DedupOptions(ReadOptions, total=False):
    """How a corpus is read and cut. Each keyword means what the flag of `wa dedup` does."""

    drop_empty: bool
    drop_above: float
    #: The name of the new field.
    annotate: str
    shard_size: int


class DedupReport(NamedTuple):
    """How many documents and symbols were read, how many have or are repeats, and how many went."""

    documents: int
    with_repeats: int
    dropped: int
    symbols: int
    repeated: int
    removed: int


def dedup(
    files: StrPath | Iterable[StrPath],
    output: StrPath,
    min_len: int,
    **options: Unpack[DedupOptions],
) -> DedupReport:
    """Write `files` again without the later copies of anything of `min_len` bytes or tokens.

    `output` is a file, or a folder that gets a file of each input's name. Of JSON Lines, only the
    text changes. A corpus that does not fit in memory goes through shards.
    """
    return DedupReport(*job(paths(files), output, min_len, options).run())


def job(files: list[str], output: StrPath, min_len: int, options: DedupOptions) -> _native.Dedup:
    """Check the arguments of `dedup`, and return its job."""
    if min_len < 1 or ((size := options.get("shard_size")) is not None and size < 1):
        raise ValueError("min_len and shard_size must be at least 1")
    return _native.Dedup(files, output, {**checked(options, DedupOptions), "min_len": min_len})
