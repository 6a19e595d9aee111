"""Regions as people give them, and as the native half takes them."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._symbols import Ints, integers

Integer: TypeAlias = int | np.integer[Any]
Integers: TypeAlias = Sequence[int] | NDArray[np.integer[Any]]


@dataclass(frozen=True)
class ByNumber:
    """Says that `record=` has the numbers of records, where their names are numbers too."""

    numbers: Integer | Integers


#: A start, several, or regions as `wa` takes them.
Where: TypeAlias = Integer | Integers | str | Sequence[str]
Ends: TypeAlias = Integer | Integers | None
Record: TypeAlias = Integer | str | ByNumber | None
Records: TypeAlias = Record | Integers | Sequence[str]
Strands: TypeAlias = Integer | Integers | str | Sequence[str]
#: One region: a string, or a start, an end and perhaps a record.
Window: TypeAlias = str | tuple[Integer, Integer] | tuple[Integer, Integer, Record]
#: The records, starts, ends and strands. One record or strand may stand for all.
Regions: TypeAlias = tuple[Ints, Ints, Ints, Ints]

_FORWARD = np.ones(1, np.int64)


class RegionReader:
    """Converts the regions of one corpus."""

    def __init__(self, corpus: _native.Corpus) -> None:
        self._corpus = corpus

    def regions(
        self, start: Where, end: Ends, record: Records, strand: Strands
    ) -> tuple[Regions, bool]:
        """Convert one region or a batch, and tell whether it was one."""
        is_forward = type(strand) is int and strand == 1
        if end is None:
            texts: list[Any] = [start] if np.isscalar(start) else list(start)  # type: ignore[arg-type]
            if record is not None or not all(isinstance(text, str) for text in texts):
                raise TypeError("give start and end, or a region such as 'chr1:1-31' alone")
            parsed = self._corpus.parse(texts).reshape(-1, 3).T
            given = list(parsed[:, 0] if isinstance(start, str) else parsed)
        elif (
            type(start) is type(end) is int and is_forward and isinstance(record, str | int | None)
        ):
            one = np.array([self.record(record), start, end], np.int64)
            return (one[:1], one[1:2], one[2:], _FORWARD), True
        else:
            given = [self._records(record), integers(start, "starts"), integers(end, "ends")]
        given.append(np.array(1) if is_forward else _strands(strand))
        shapes = {array.shape for array in given} - {()}
        if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
            shown = " and ".join(str(shape) for shape in sorted(shapes))
            raise ValueError(f"a batch's arrays need one dimension and one length, not {shown}")
        shape = max(shapes, default=(1,))
        each = [given[0].shape or (1,), shape, shape, given[3].shape or (1,)]
        records, starts, ends, strands = (
            np.require(np.broadcast_to(array, to), np.int64, ["C", "A"])
            for array, to in zip(given, each, strict=True)
        )
        return (records, starts, ends, strands), not shapes

    def window(self, window: Window, keyword: str) -> Regions:
        """Convert the one region that a `keyword` was given."""
        given: list[Any] = [window, None] if isinstance(window, str) else list(window)
        is_named = isinstance(window, str) or len(given) == 3
        if len(given) not in (2, 3) or not (is_named or self._corpus.record_count == 1):
            raise ValueError(f"give {keyword} as 'chr1:1-100' or as (start, end, record)")
        regions, is_one = self.regions(given[0], given[1], [*given, None][2], 1)
        if not is_one:
            raise TypeError(f"{keyword} takes one region, not a batch")
        return regions

    def record(self, record: Record) -> int:
        """Return the number of one record."""
        if isinstance(record, str):
            return int(self._corpus.find_records([record])[0])
        if isinstance(record, ByNumber):
            return operator.index(record.numbers)  # type: ignore[arg-type]
        if record is not None:
            return operator.index(self._unambiguous(record))
        if self._corpus.record_count != 1:
            count = self._corpus.record_count
            raise ValueError(f"there are {count} records, so name one with record=")
        return 0

    def _records(self, record: Records) -> NDArray[np.integer[Any]]:
        if record is None or isinstance(record, str):
            return np.array(self.record(record))
        if isinstance(record, ByNumber):
            return integers(record.numbers, "the numbers of records")
        if np.asarray(record).dtype.kind in "OUT":
            return self._corpus.find_records([str(name) for name in record])  # type: ignore[union-attr]
        return np.asarray(self._unambiguous(integers(record, "records that are not names")))

    def _unambiguous(self, numbers: Any) -> Any:
        """Refuse a number that is the name of another record."""
        if self._other_names:
            for number in np.unique(numbers).tolist():
                if number in self._other_names:
                    raise ValueError(
                        f"record={number} is ambiguous, since another record is named '{number}'; "
                        "give names as str, or numbers as wa_index.ByNumber(...)"
                    )
        return numbers

    @cached_property
    def _other_names(self) -> frozenset[int]:
        return frozenset(self._corpus.numeric_names())


def _strands(strand: Strands) -> NDArray[np.integer[Any]]:
    given = np.asarray(strand)
    forward, reverse = (["+", "."], "-") if given.dtype.kind in "OUT" else ([1], -1)
    if not np.all(np.isin(given, forward) | (given == reverse)):
        raise ValueError("a strand is 1 or '+', or -1 or '-'")
    return np.where(given == reverse, -1, 1)
