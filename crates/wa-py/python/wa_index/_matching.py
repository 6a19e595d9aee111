"""What strings from outside share with the text."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypedDict, Unpack

import numpy as np

from . import _native
from ._options import StrPath, checked, paths
from ._symbols import Ints, Patterns, Table, Text, patterns, rows_of, table

#: The columns of `_native.shared_parts`.
PART = ("query", "start", "end", "count", "shard", "position")


class PatternFileOptions(TypedDict, total=False):
    """How files of patterns are read. Each keyword means what the flag of `wa overlap` does."""

    pattern_format: str
    pattern_field: str
    pattern_name_field: str
    pattern_separator: int
    skip_bad: bool
    max_memory: int | str


class OverlapReport(NamedTuple):
    """How many strings were read and matched, and how many of their symbols are covered."""

    strings: int
    matched: int
    symbols: int
    covered: int


class Matching:
    """The queries of `Searchable` that look for parts of strings."""

    _corpus: _native.Corpus

    def matches(self, string: Text | Iterable[Text], min_len: int = 1) -> Table:
        """List the parts of `string` that occur, and lie in no longer part that does.

        The columns are `start` and `end` within `string`, and `count`. For several strings,
        which is much faster than asking for each, `query` comes first.
        """
        strings, is_one = patterns(self._corpus.alphabet, string, has_offsets=True)
        rows = self._shared_parts(strings, min_len).reshape(-1, len(PART))
        return rows_of(rows[:, :4].flatten(), is_one, *PART[1:4])

    def overlap(self, strings: Text | Iterable[Text], min_len: int) -> Table:
        """Tell how much of each string is covered by matches of `min_len` symbols or more.

        The columns are `length`, `covered`, `longest`, and a `document` that holds the longest
        match, or -1. A `str` is counted in bytes of UTF-8.
        """
        (_, ends) = batch = patterns(self._corpus.alphabet, strings)[0]
        found = _native.overlaps(self._corpus, self._shared_parts(batch, min_len), len(ends))
        cells = np.column_stack([np.diff(ends, prepend=0), found.reshape(-1, 3)])
        return table(cells.ravel(), "length", "covered", "longest", "document")

    def overlap_files(
        self,
        files: StrPath | Iterable[StrPath],
        min_len: int,
        *,
        min_covered: float = 0,
        matched: StrPath | Iterable[StrPath] | None = None,
        unmatched: StrPath | Iterable[StrPath] | None = None,
        rows: StrPath | None = None,
        paired: bool = False,
        **options: Unpack[PatternFileOptions],
    ) -> OverlapReport:
        """Do as `wa overlap` does, in memory that does not grow with the `files`.

        A string is matched if anything is covered, and at least the share `min_covered`. Its
        record goes unchanged to the file `matched` or `unmatched`, and its row to the file `rows`.
        With `paired`, or with two files for either kind, mates stay together.
        """
        given = checked(options, PatternFileOptions)
        given = {name.removeprefix("pattern_"): value for name, value in given.items()}
        given.update(min_len=min_len, min_covered=min_covered, paired=paired, rows=rows)
        given["source"] = getattr(self, "path", None)
        for name, outputs in [("matched", matched), ("unmatched", unmatched)]:
            given[name] = None if outputs is None else paths(outputs)
        remote = self._remote(min_len)
        return OverlapReport(*_native.screen(self._corpus, paths(files), given, remote))

    def _shared_parts(self, strings: Patterns, min_len: int) -> Ints:
        remote = self._remote(min_len)
        return remote(strings) if remote else _native.shared_parts(self._corpus, strings, min_len)

    def _remote(self, min_len: int) -> Callable[[Patterns], Ints] | None:
        """Return what does `_native.shared_parts` on a cluster, if there is one."""
        return None
