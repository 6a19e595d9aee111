"""The options of a search, and the columns of its answers."""

import operator
from collections.abc import Mapping
from typing import Literal, TypeAlias, TypedDict

from ._options import checked
from ._regions import Window

Answer: TypeAlias = Literal["counts", "hits", "documents", "next_symbols"]
#: Options as the native half takes them.
Terms: TypeAlias = dict[str, int]


class SearchOptions(TypedDict, total=False):
    """How near an occurrence must be, and where it must lie, beside `mismatches`.

    `exact_start` and `exact_end` allow no mismatch in that many symbols of a query. `document` is
    the name or number of the only document that is searched. `within` is a region in which an
    occurrence must lie wholly, on either strand: `"chr1:1-100"`, `(start, end, record)`, or with
    one record `(start, end)`.
    """

    exact_start: int
    exact_end: int
    document: int | str
    within: Window


class PatternOptions(SearchOptions, total=False):
    """With `degenerate`, a letter such as N or R matches each letter that it stands for."""

    degenerate: bool


def terms(options: Mapping[str, object], kind: type, **more: int | None) -> Terms:
    """Check the `options` of this `kind` and `more`, once any names in them are numbers."""
    given = {**checked(options, kind), **{key: it for key, it in more.items() if it is not None}}
    numbers = {key: operator.index(value) for key, value in given.items()}  # type: ignore[arg-type]
    for key, number in numbers.items():
        if number < 0:
            raise ValueError(f"{key} must not be negative")
        if key.startswith("exact_") and "mismatches" not in numbers:
            raise ValueError(f"{key} needs mismatches")
    return numbers


def columns(answer: Answer, terms: Terms) -> list[str]:
    """Name the columns of an answer."""
    most = terms.get("mismatches")
    if answer == "next_symbols":
        return ["query", "symbol", "count"]
    if answer == "hits":
        return ["query", "record", "start", "end", "strand"] + ["mismatches"] * (most is not None)
    counts = ["count", *(f"mismatches_{n}" for n in range(0 if most is None else most + 1))]
    return counts if answer == "counts" else ["query", "document", *counts]
