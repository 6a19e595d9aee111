"""One index."""

import os
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import NamedTuple, Self, Unpack, overload

from . import _native
from ._options import BuildOptions, ReadOptions, StrPath, checked, paths
from ._regions import Ends, Integer, Record, Records, Strands, Where, Window
from ._searchable import Queries, Searchable
from ._symbols import Ints, Table, Text, patterns, rows_of, symbols, symbols_for, table
from ._warnings import warn

PHRASE = ("start", "length", "source")


class Locus(NamedTuple):
    """The highest node of the suffix tree whose string starts with a substring.

    Its leaves are the `size` ranks from `first_rank` on, one for each occurrence, and its string
    has the length `depth`. What does not occur has size 0, and -1 for the others.
    """

    first_rank: int
    size: int
    depth: int


class Index(Searchable):
    """Finds any region of its records in their suffix tree, in constant time.

    `data` is one text, or a mapping from names to texts. A text is bytes, an ASCII `str`, or an
    array of tokens. Bytes stand for themselves unless `alphabet` says otherwise.

    >>> genome = Index({"a": "GATTACA", "b": "ttgtaatc"}, alphabet="dna")
    >>> genome.locate("a:1-4").tolist()
    [(0, 0, 0, 4, 1), (0, 1, 4, 8, -1)]
    """

    _path: str | None = None
    #: The header of its file, whose checksum covers all the rest.
    _stamp = b""

    def __init__(self, data: Text | Mapping[str, Text], **options: Unpack[BuildOptions]) -> None:
        named = data if isinstance(data, Mapping) else {"text": data}
        records = [(name, symbols(text)) for name, text in named.items()]
        if len({isinstance(text, bytes) for _, text in records}) > 1:
            raise TypeError("bytes and tokens cannot be indexed together")
        self._corpus = _native.index_records(records, checked(options, BuildOptions))
        if options.get("alphabet") is None and _looks_like_dna(text for _, text in records):
            warn('these bases are indexed as bytes, on one strand; give alphabet="dna" or "bytes"')

    @classmethod
    def from_file(cls, files: StrPath | Iterable[StrPath], **options: Unpack[ReadOptions]) -> Self:
        """Index a file, or several together, in any format and compression that `wa` reads.

        A stored index is opened instead.
        """
        listed = paths(files)
        corpus, is_stored = _native.index_files(listed, checked(options, ReadOptions))
        return cls._of(corpus, listed[0] if is_stored else None)

    @classmethod
    def open(cls, path: StrPath, *, preload: bool = False) -> Self:
        """Map a stored index, in time that does not grow with it.

        `preload` reads and verifies all of it instead, which makes queries faster.
        """
        return cls._of(_native.open_index(path, preload), path)

    @staticmethod
    def verify(path: StrPath) -> None:
        """Check every byte of a stored index, and raise `OSError` if one has changed."""
        _native.verify_index(path)

    def save(self, path: StrPath) -> None:
        """Store the index as the file that `wa` reads. It replaces only an earlier index."""
        self._corpus.save(path)
        self._note_file(path)

    @property
    def path(self) -> str | None:
        """Where the index is stored, if it was opened or saved.

        It pickles as this path, and unpickles only while the file there is the same index.
        """
        return self._path

    @overload
    def locus(self, start: str, /, *, strand: Integer | str = 1) -> Locus: ...  # type: ignore[overload-overlap]
    @overload
    def locus(  # type: ignore[overload-overlap]
        self,
        start: Integer,
        end: Integer,
        record: Integer | str | None = None,
        *,
        strand: Integer | str = 1,
    ) -> Locus: ...
    @overload
    def locus(
        self, start: Where, end: Ends = None, record: Records = None, *, strand: Strands = 1
    ) -> Table: ...
    def locus(
        self, start: Where, end: Ends = None, record: Records = None, *, strand: Strands = 1
    ) -> Locus | Table:
        """Find each region's `Locus`. A batch has its fields as columns."""
        return self._loci(*self._reader.regions(start, end, record, strand))

    def find(self, pattern: Text | Iterable[Text]) -> Locus | Table:
        """Do as `locus` does, for a string from outside or for several."""
        return self._loci(*patterns(self.alphabet, pattern))

    def ids(
        self, start: Where, end: Ends = None, record: Records = None, *, strand: Strands = 1
    ) -> Table:
        """Name each region's string exactly, with the columns `rank` and `length`.

        Two ids of one index are equal just if their strings are, and sort as they do. A string
        with an ambiguous letter equals no other, and a reverse complement has its own id.
        """
        regions = self._reader.regions(start, end, record, strand)[0]
        return table(_native.Search(self._corpus, {}, False).ids(regions), "rank", "length")

    @overload
    def period(self, start: str, /) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def period(self, start: Integer, end: Integer, record: Integer | str | None = None) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def period(self, start: Where, end: Ends = None, record: Records = None) -> Ints: ...
    def period(self, start: Where, end: Ends = None, record: Records = None) -> int | Ints:
        """Return each region's shortest period: the least shift under which it agrees with itself.

        That is its length if no shorter one does. An ambiguous letter agrees with nothing.
        """
        regions, is_one = self._reader.regions(start, end, record, 1)
        periods = _native.periods(self._corpus, regions)
        return int(periods[0]) if is_one else periods

    def lz77(
        self, start: Where, end: Ends = None, record: Records = None, *, given: Window | None = None
    ) -> Table:
        """Cut each region into its greedy LZ77 phrases.

        The columns are `start`, `length` and `source`, after `query` for a batch. A phrase is a
        copy from `source`, which is earlier in the region and may overlap it, or else one new
        symbol with the source -1. A copy may also lie wholly in a `given` region, which is named
        as for `within` and adds the column `source_record`.
        """
        regions, is_one = self._reader.regions(start, end, record, 1)
        context = None if given is None else self._reader.window(given, "given")
        cells = _native.phrases(self._corpus, regions, False, context)
        return rows_of(cells, is_one, *PHRASE, *["source_record"] * (given is not None))

    def lz78(self, start: Where, end: Ends = None, record: Records = None) -> Table:
        """Cut each region into its LZ78 phrases, with the columns of `lz77`.

        Each is the earlier phrase that starts at `source`, or nothing, and one more symbol.
        """
        regions, is_one = self._reader.regions(start, end, record, 1)
        return rows_of(_native.phrases(self._corpus, regions, True, None), is_one, *PHRASE)

    def repeats(self, min_len: int = 20, min_count: int = 2) -> Table:
        """List the maximal repeats: those that lose an occurrence if widened on either side.

        The columns are `record`, `start` and `end` of the first occurrence, and `count`. A repeat
        and its reverse complement are one.
        """
        if min_len < 1 or min_count < 2:
            raise ValueError("min_len must be at least 1, and min_count at least 2")
        cells = _native.repeats(self._corpus, min_len, min_count)
        return table(cells, "record", "start", "end", "count")

    def match_lengths(self, string: Text) -> Ints:
        """Return, for each position of `string`, the length of the longest match from there."""
        return _native.match_lengths(self._corpus, symbols_for(self.alphabet, string))

    def window_counts(self, k: int, record: Record = None) -> Ints:
        """Return how often the `k` symbols from each position of `record` occur.

        It is 0 where they pass the end or hold an ambiguous letter. `mappability` allows
        mismatches.
        """
        return _native.track(self._corpus, "window_counts", k, self._reader.record(record))

    def unique_cover(self, k: int, record: Record = None) -> Ints:
        """Return how many of the windows of `k` symbols over each position occur only once."""
        return _native.track(self._corpus, "unique_cover", k, self._reader.record(record))

    def shortest_unique(self, record: Record = None) -> Ints:
        """Return the least length from each position that occurs only once, or 0 if none does."""
        return _native.track(self._corpus, "shortest_unique", 0, self._reader.record(record))

    def longest_frequent(self, min_count: int, record: Record = None) -> Ints:
        """Return the greatest length from each position that occurs `min_count` times or more."""
        return _native.track(
            self._corpus, "longest_frequent", min_count, self._reader.record(record)
        )

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[str], bytes]:
        if self._path is None:
            raise TypeError("only a stored index can be pickled, as its path; call save() first")
        return type(self).open, (self._path,), self._stamp

    def __setstate__(self, stamp: bytes) -> None:
        if stamp != self._stamp:
            raise OSError(f"{self._path} has changed since this index was opened; open it again")

    def __repr__(self) -> str:
        return f"<wa_index.Index of {self._corpus.summary()}>"

    @classmethod
    def _of(cls, corpus: _native.Corpus, path: StrPath | None) -> Self:
        index = cls.__new__(cls)
        index._corpus = corpus
        if path is not None:
            index._note_file(path)
        return index

    def _note_file(self, path: StrPath) -> None:
        with open(path, "rb") as file:
            self._path, self._stamp = os.path.abspath(path), file.read(32)

    def _loci(self, queries: Queries, is_one: bool) -> Locus | Table:
        cells = _native.Search(self._corpus, {}, False).loci(queries)
        return Locus(*cells.tolist()) if is_one else table(cells, *Locus._fields)


def _looks_like_dna(texts: Iterable[object]) -> bool:
    """Tell whether the first texts begin with nothing but bases, and at least three kinds."""
    starts = (text[:4096] for text in islice(texts, 100) if isinstance(text, bytes))
    letters = set(b"".join(starts).upper())
    return letters <= set(b"ACGTUN") and len(letters - set(b"N")) >= 3
