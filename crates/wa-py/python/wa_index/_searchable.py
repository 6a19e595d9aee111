"""The queries that one index and a folder of shards both answer."""

import operator
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias, Unpack, overload

import numpy as np

from . import _native
from ._matching import Matching
from ._options import Resources, checked
from ._regions import Ends, Integer, Record, Records, RegionReader, Regions, Strands, Where
from ._search import Answer, PatternOptions, SearchOptions, Terms, columns, terms
from ._symbols import Ints, Patterns, Symbols, Table, Text, patterns, rows_of, table

Queries: TypeAlias = Regions | Patterns

SPAN = ("record", "start", "end")

#: A document's name or number, or several.
Documents: TypeAlias = Integer | str | Iterable[Integer | str]


class Searchable(Matching):
    """Records in which regions and patterns are looked up: the base of `Index` and `Shards`.

    A *region* is `start, end`, from 0 and without the end, within `record`. That is a name or a
    number, and may be left out if there is only one. Any of the three may be an array, which makes
    a batch. In their place may stand one string such as `"chr1:1001-1031"`, which counts from 1
    as samtools does, or a list of such strings.

    With `strand=-1` or `"-"`, or an array of such, a region stands for its reverse complement.

    `mismatches` allows so many substitutions, of which an ambiguous letter is one. `SearchOptions`
    and `PatternOptions` have the other options. A query that is empty, or has more ambiguous
    letters than that, occurs nowhere, with a warning.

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
    def count(  # type: ignore[overload-overlap]
        self, start: str, /, *, strand: Integer | str = 1, **options: Unpack[SearchOptions]
    ) -> int: ...
    @overload
    def count(  # type: ignore[overload-overlap]
        self,
        start: Integer,
        end: Integer,
        record: Integer | str | None = None,
        *,
        strand: Integer | str = 1,
        **options: Unpack[SearchOptions],
    ) -> int: ...
    @overload
    def count(
        self,
        start: Where,
        end: Ends = None,
        record: Records = None,
        *,
        strand: Strands = 1,
        **options: Unpack[SearchOptions],
    ) -> Ints: ...
    @overload
    def count(
        self,
        start: Where,
        end: Ends = None,
        record: Records = None,
        *,
        strand: Strands = 1,
        mismatches: int | None,
        **options: Unpack[SearchOptions],
    ) -> Any: ...
    def count(
        self,
        start: Where,
        end: Ends = None,
        record: Records = None,
        *,
        strand: Strands = 1,
        mismatches: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> Any:
        """Count each region's occurrences: itself, overlapping ones, and both strands of DNA.

        With `mismatches`, each count is a row: `count`, then `mismatches_0`, `mismatches_1` and so
        on.
        """
        chosen = self._terms(options, SearchOptions, mismatches=mismatches)
        return self._counts(*self._reader.regions(start, end, record, strand), chosen)

    def locate(
        self,
        start: Where,
        end: Ends = None,
        record: Records = None,
        *,
        strand: Strands = 1,
        mismatches: int | None = None,
        limit: int | None = None,
        matched_text: bool = False,
        **options: Unpack[SearchOptions],
    ) -> Table:
        """List each region's occurrences, sorted, or the `limit` with the fewest mismatches.

        The columns are `query`, `record`, `start`, `end` and `strand`, which is 1 or -1, and
        `mismatches` if any are allowed. Coordinates are those of the forward strand.
        `matched_text` adds the column `text`, of bytes that are marked as `wa` marks them.
        """
        chosen = self._terms(options, SearchOptions, mismatches=mismatches, limit=limit)
        return self._hits(self._reader.regions(start, end, record, strand)[0], chosen, matched_text)

    def documents(
        self,
        start: Where,
        end: Ends = None,
        record: Records = None,
        *,
        strand: Strands = 1,
        mismatches: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> Table:
        """List the documents that hold each region.

        The columns are `query` and `document`, and then those of `count`.
        """
        chosen = self._terms(options, SearchOptions, mismatches=mismatches)
        return self._table("documents", self._reader.regions(start, end, record, strand)[0], chosen)

    @overload
    def count_pattern(  # type: ignore[overload-overlap]
        self, pattern: bytes | bytearray | str, **options: Unpack[PatternOptions]
    ) -> int: ...
    @overload
    def count_pattern(self, pattern: Iterable[Text], **options: Unpack[PatternOptions]) -> Ints: ...  # type: ignore[overload-overlap]
    @overload
    def count_pattern(self, pattern: Text, **options: Unpack[PatternOptions]) -> int: ...
    @overload
    def count_pattern(
        self,
        pattern: Text | Iterable[Text],
        *,
        mismatches: int | None,
        **options: Unpack[PatternOptions],
    ) -> Any: ...
    def count_pattern(
        self,
        pattern: Text | Iterable[Text],
        *,
        mismatches: int | None = None,
        **options: Unpack[PatternOptions],
    ) -> Any:
        """Do as `count` does, for a string from outside or for several.

        A `str` is encoded as UTF-8. For an index of tokens, a pattern is an array of them.
        """
        chosen = self._terms(options, PatternOptions, mismatches=mismatches)
        return self._counts(*patterns(self.alphabet, pattern), chosen)

    def locate_pattern(
        self,
        pattern: Text | Iterable[Text],
        *,
        mismatches: int | None = None,
        limit: int | None = None,
        matched_text: bool = False,
        **options: Unpack[PatternOptions],
    ) -> Table:
        """Do as `locate` does, for a string from outside or for several."""
        chosen = self._terms(options, PatternOptions, mismatches=mismatches, limit=limit)
        return self._hits(patterns(self.alphabet, pattern)[0], chosen, matched_text)

    def documents_pattern(
        self,
        pattern: Text | Iterable[Text],
        *,
        mismatches: int | None = None,
        **options: Unpack[PatternOptions],
    ) -> Table:
        """Do as `documents` does, for a string from outside or for several."""
        chosen = self._terms(options, PatternOptions, mismatches=mismatches)
        return self._table("documents", patterns(self.alphabet, pattern)[0], chosen)

    def next_symbols(
        self,
        start: Where,
        end: Ends = None,
        record: Records = None,
        *,
        strand: Strands = 1,
        mismatches: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> Table:
        """List the symbols that follow each region's occurrences, in time by those symbols.

        The columns are `symbol`, a byte or a token, and `count`, after `query` for a batch. The end
        of a record is no symbol, nor is an ambiguous letter.
        """
        chosen = self._terms(options, SearchOptions, mismatches=mismatches)
        return self._next(*self._reader.regions(start, end, record, strand), chosen)

    def next_symbols_pattern(
        self,
        pattern: Text | Iterable[Text],
        *,
        mismatches: int | None = None,
        **options: Unpack[PatternOptions],
    ) -> Table:
        """Do as `next_symbols` does, for a string from outside or for several."""
        chosen = self._terms(options, PatternOptions, mismatches=mismatches)
        return self._next(*patterns(self.alphabet, pattern), chosen)

    def mappability(
        self,
        k: int,
        regions: str | Iterable[str] | None = None,
        *,
        mismatches: int = 0,
        multi_read: bool = False,
        count_documents: bool = False,
        **options: Unpack[Resources],
    ) -> Table:
        """List the runs of positions whose `k` symbols have the same count, within `mismatches`.

        The columns are `record`, `start`, `end` and `count`, which is never 0. `count_documents`
        counts the documents that hold a match. With `multi_read`, the count is that of the unique
        windows over a position. `regions` such as `"chr1:1-1000"` limit what is listed. Unless
        they are few, all windows are compared, so ask for all of them in one call.
        """
        listed = None if regions is None else [regions] if isinstance(regions, str) else [*regions]
        asked = _join_terms(k, mismatches, options)
        cells = _native.mappability(self._corpus, asked, listed, multi_read, count_documents)
        return table(cells, *SPAN, "count")

    def markers(
        self,
        k: int,
        present: Documents,
        absent: Documents | None = None,
        *,
        min_present: int | None = None,
        mismatches: int = 0,
        **options: Unpack[Resources],
    ) -> Table:
        """List the spans of the k-mers that the `present` documents hold and `absent` ones lack.

        All present documents, or `min_present` of them, hold such a marker exactly, and no absent
        one holds it within `mismatches`. By default, all other documents are absent. A document is
        a name or a number. A row spans a run of markers that start next to each other in a present
        document. The columns are `record`, `start` and `end`.
        """
        asked = _join_terms(k, mismatches, options)
        having = self._document_numbers(present)
        lacking = None if absent is None else self._document_numbers(absent)
        return table(_native.markers(self._corpus, asked, having, lacking, min_present), *SPAN)

    def duplicates(
        self, min_len: int, *, keep_first: bool = False, **options: Unpack[Resources]
    ) -> Table:
        """List the merged spans covered by a substring of `min_len` that occurs elsewhere too.

        `keep_first` spares the earliest copy. In UTF-8 text, spans end on whole characters.
        The columns are `record`, `start` and `end`. Shards take scratch files, which go beside
        them or to `temp_dir`, and at most `max_memory` in each process, beside the spans.
        """
        if min_len < 1:
            raise ValueError("min_len must be at least 1")
        return table(self._duplicates(min_len, keep_first, checked(options, Resources)), *SPAN)

    @overload
    def extract(  # type: ignore[overload-overlap]
        self,
        start: Integer | str,
        end: Integer | None = None,
        record: Record = None,
        *,
        strand: Integer | str = 1,
    ) -> Symbols: ...
    @overload
    def extract(
        self, start: Where, end: Ends = None, record: Records = None, *, strand: Strands = 1
    ) -> list[Symbols]: ...
    def extract(
        self, start: Where, end: Ends = None, record: Records = None, *, strand: Strands = 1
    ) -> Symbols | list[Symbols]:
        """Return each region's text as it was indexed: bytes, or an array of tokens.

        Case may be folded, and an ambiguous letter comes back as N in DNA and X in protein.
        """
        regions, is_one = self._reader.regions(start, end, record, strand)
        text, ends = self._corpus.spell(regions)
        return text if is_one else [text[a:b] for a, b in pairwise([0, *ends.tolist()])]

    # A cluster does these two in its own way.

    def _answer(self, answer: Answer, queries: Queries, chosen: Terms) -> Ints:
        cells: Ints = getattr(_native.Search(self._corpus, chosen, False), answer)(queries)
        return cells

    def _duplicates(self, min_len: int, keep_first: bool, options: dict[str, Any]) -> Ints:
        return _native.duplicates(self._corpus, min_len, keep_first, options)

    @cached_property
    def _reader(self) -> RegionReader:
        return RegionReader(self._corpus)

    def _document_numbers(self, documents: Documents) -> list[int]:
        known = {name: number for number, name in enumerate(self.document_names)}

        def number(document: Integer | str) -> int:
            if not isinstance(document, str):
                return operator.index(document)
            return known[document] if document in known else self._corpus.find_document(document)

        if isinstance(documents, str | int | np.integer):
            return [number(documents)]
        return [number(document) for document in documents]

    def _terms(self, options: Mapping[str, object], kind: type, **more: int | None) -> Terms:
        if isinstance(name := options.get("document"), str):
            options = {**options, "document": self._corpus.find_document(name)}
        if (window := options.get("within")) is not None:
            if options.get("document") is not None:
                raise ValueError("give document or within, not both")
            ends = (int(it[0]) for it in self._reader.window(window, "within"))  # type: ignore[arg-type]
            more.update(zip(("record", "start", "end"), ends, strict=False))
        return terms({key: it for key, it in options.items() if key != "within"}, kind, **more)

    def _table(self, answer: Answer, queries: Queries, chosen: Terms) -> Table:
        return table(self._answer(answer, queries, chosen), *columns(answer, chosen))

    def _counts(self, queries: Queries, is_one: bool, chosen: Terms) -> Any:
        if "mismatches" in chosen:
            return self._table("counts", queries, chosen)[0 if is_one else ...]
        counts = self._answer("counts", queries, chosen)
        return int(counts[0]) if is_one else counts

    def _next(self, queries: Queries, is_one: bool, chosen: Terms) -> Table:
        cells = self._answer("next_symbols", queries, chosen)
        return rows_of(cells, is_one, "symbol", "count")

    def _hits(self, queries: Queries, chosen: Terms, matched_text: bool) -> Table:
        hits = self._table("hits", queries, chosen)
        if not matched_text:
            return hits
        names = columns("hits", chosen)
        numbers, records, starts, ends, strands = (
            np.array(hits[name], np.int64) for name in names[:5]
        )
        search = _native.Search(self._corpus, chosen, False)
        marked = np.empty(len(hits), [*hits.dtype.descr, ("text", object)])
        marked[names] = hits
        marked["text"] = np.array(
            search.marked(queries, numbers, (records, starts, ends, strands)), object
        )
        return marked


def _join_terms(
    k: int, mismatches: int, options: Mapping[str, object]
) -> tuple[int, int, dict[str, object]]:
    if k < 1 or mismatches < 0:
        raise ValueError("k must be at least 1, and mismatches at least 0")
    return k, mismatches, checked(options, Resources)
