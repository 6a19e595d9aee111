"""The queries that one index and a folder of shards both answer."""

import operator
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, SupportsIndex, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._symbols import Ints, Patterns, Symbols, Table, Text, integers, patterns, table

Integer: TypeAlias = int | np.integer[Any]
Integers: TypeAlias = Sequence[int] | NDArray[np.integer[Any]]
#: A start, several, or regions as `wa` takes them.
Where: TypeAlias = Integer | Integers | str | Sequence[str]
Ends: TypeAlias = Integer | Integers | None
Records: TypeAlias = Integer | Integers | str | Sequence[str] | None
#: The records, of which one may stand for all; the starts; and the ends.
Regions: TypeAlias = tuple[Ints, Ints, Ints]
Queries: TypeAlias = Regions | Patterns

HIT = ("query", "record", "start", "end", "strand")
HOLDER = ("query", "document", "count")
SPAN = ("record", "start", "end")


class Searchable:
    """Records in which regions and patterns are looked up: the base of `Index` and `Shards`.

    A *region* is `start, end`, from 0 and without the end, within `record`. That is a name or a
    number, and may be left out if there is only one. Any of the three may be an array, which makes
    a batch. In their place may stand one string such as `"chr1:1001-1031"`, which counts from 1
    as samtools does, or a list of such strings.

    A region that is empty or holds an ambiguous letter occurs nowhere, with a warning.

    Results with several columns are NumPy structured arrays of 64-bit integers.
    """

    _corpus: _native.Corpus

    @property
    def alphabet(self) -> str:
        """What the symbols are: `"bytes"`, `"dna"`, `"protein"` or `"tokens"`."""
        return self._corpus.alphabet

    @cached_property
    def record_names(self) -> tuple[str, ...]:
        """Each record's name, by its number."""
        return tuple(self._corpus.record_names())

    @cached_property
    def record_lengths(self) -> Ints:
        """Each record's length, by its number."""
        lengths = self._corpus.record_lengths()
        lengths.flags.writeable = False
        return lengths

    @cached_property
    def document_names(self) -> tuple[str, ...]:
        """Each document's name, by its number."""
        return tuple(self._corpus.document_names())

    @overload
    def count(self, start: str, /) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def count(  # type: ignore[overload-overlap]
        self, start: Integer, end: Integer, record: Integer | str | None = None
    ) -> int: ...
    @overload
    def count(self, start: Where, end: Ends = None, record: Records = None) -> Ints: ...
    def count(self, start: Where, end: Ends = None, record: Records = None) -> int | Ints:
        """Count each region's occurrences: itself, overlapping ones, and both strands of DNA."""
        regions, is_one = self._regions(start, end, record)
        counts = self._count(regions)
        return int(counts[0]) if is_one else counts

    def locate(
        self, start: Where, end: Ends = None, record: Records = None, *, limit: int | None = None
    ) -> Table:
        """List each region's occurrences, sorted, or at most `limit` of them.

        The columns are `query`, `record`, `start`, `end` and `strand`, which is 1 or -1.
        Coordinates are those of the forward strand.
        """
        return table(self._locate(self._regions(start, end, record)[0], limit), *HIT)

    def documents(self, start: Where, end: Ends = None, record: Records = None) -> Table:
        """List the documents that hold each region, in time by its occurrences.

        The columns are `query`, `document` and `count`.
        """
        return table(self._documents(self._regions(start, end, record)[0]), *HOLDER)

    @overload
    def count_pattern(self, pattern: bytes | bytearray | str) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def count_pattern(self, pattern: Iterable[Text]) -> Ints: ...  # type: ignore[overload-overlap]
    @overload
    def count_pattern(self, pattern: Text) -> int: ...
    def count_pattern(self, pattern: Text | Iterable[Text]) -> int | Ints:
        """Count a string from outside, or each of several, in time by its length.

        A `str` is encoded as UTF-8. For an index of tokens, a pattern is an array of them.
        """
        queries, is_one = patterns(self.alphabet, pattern)
        counts = self._count(queries)
        return int(counts[0]) if is_one else counts

    def locate_pattern(self, pattern: Text | Iterable[Text], *, limit: int | None = None) -> Table:
        """Do as `locate` does, for a string from outside or for several."""
        return table(self._locate(patterns(self.alphabet, pattern)[0], limit), *HIT)

    def duplicates(self, min_len: int, *, keep_first: bool = False) -> Table:
        """List the merged spans covered by a substring of `min_len` that occurs elsewhere too.

        `keep_first` spares the earliest copy. In UTF-8 text, spans end on whole characters.
        The columns are `record`, `start` and `end`.
        """
        if min_len < 1:
            raise ValueError("min_len must be at least 1")
        return table(self._duplicates(min_len, keep_first), *SPAN)

    def extract(
        self, start: Integer | str, end: Integer | None = None, record: Integer | str | None = None
    ) -> Symbols:
        """Return one region's text as it was indexed: bytes, or an array of tokens.

        Case may be folded, and an ambiguous letter comes back as N in DNA and X in protein.
        """
        regions, is_one = self._regions(start, end, record)
        if not is_one:
            raise TypeError("extract takes one region")
        return self._corpus.spell(regions)[0]

    # A cluster does these four in its own way.

    def _count(self, queries: Queries) -> Ints:
        return self._corpus.count(queries)

    def _locate(self, queries: Queries, limit: int | None) -> Ints:
        return self._corpus.locate(queries, limit)

    def _documents(self, queries: Queries) -> Ints:
        return self._corpus.documents(queries)

    def _duplicates(self, min_len: int, keep_first: bool) -> Ints:
        return self._corpus.duplicates(min_len, keep_first)

    def _regions(self, start: Where, end: Ends, record: Records) -> tuple[Regions, bool]:
        """Convert one region or a batch, and tell whether it was one."""
        if end is None:
            texts: list[Any] = [start] if np.isscalar(start) else list(start)  # type: ignore[arg-type]
            if record is not None or not all(isinstance(text, str) for text in texts):
                raise TypeError("give start and end, or a region such as 'chr1:1-31' alone")
            records, starts, ends = self._corpus.parse(texts).reshape(-1, 3).T.copy()
            return (records, starts, ends), isinstance(start, str)
        if type(start) is int and type(end) is int and isinstance(record, str | int | None):
            one = np.array([self._record(record), start, end], np.int64)
            return (one[:1], one[1:2], one[2:]), True
        given = [self._records(record), integers(start, "starts"), integers(end, "ends")]
        shapes = {array.shape for array in given} - {()}
        if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
            shown = " and ".join(str(shape) for shape in sorted(shapes))
            raise ValueError(f"a batch's arrays need one dimension and one length, not {shown}")
        shape = max(shapes, default=(1,))
        records, starts, ends = (
            np.require(np.broadcast_to(array, to), np.int64, ["C", "A"])
            for array, to in zip(given, [given[0].shape or (1,), shape, shape], strict=True)
        )
        return (records, starts, ends), not shapes

    def _records(self, record: Records) -> NDArray[np.integer[Any]]:
        if record is None or isinstance(record, str):
            return np.array(self._record(record))
        if np.asarray(record).dtype.kind in "OUT":
            return self._corpus.find_records(list(record))  # type: ignore[arg-type]
        return integers(record, "records that are not names")

    def _record(self, record: SupportsIndex | str | None) -> int:
        if isinstance(record, str):
            return int(self._corpus.find_records([record])[0])
        if record is not None:
            return operator.index(record)
        if self._corpus.record_count != 1:
            count = self._corpus.record_count
            raise ValueError(f"there are {count} records, so name one with record=")
        return 0
