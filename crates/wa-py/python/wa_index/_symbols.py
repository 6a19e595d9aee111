"""Strings as the native half takes them: bytes, or an array of 32-bit tokens."""

from collections import UserString
from collections.abc import Iterable, Sequence
from typing import Any, SupportsBytes, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Table: TypeAlias = NDArray[np.void]
Symbols: TypeAlias = bytes | NDArray[np.uint32]
Text: TypeAlias = bytes | bytearray | str | SupportsBytes | NDArray[np.integer[Any]] | Sequence[int]
#: The patterns' symbols one after another, and where each pattern ends.
Patterns: TypeAlias = tuple[Symbols, Ints]

_NO_TOKENS = np.empty(0, np.uint32)


def code_points(text: str) -> NDArray[np.uint32]:
    """Return a token for each character, so that offsets in an index are offsets into `text`.

    >>> from wa_index import Index
    >>> Index(code_points("né, né")).locate(0, 2)["start"]
    array([0, 4])
    """
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4").astype(np.uint32)


def symbols(text: Text) -> Symbols:
    """Convert a text in which offsets will be counted."""
    text = _plain(text)
    if isinstance(text, str):
        if not text.isascii():
            raise ValueError(
                "this str is not ASCII, so its bytes and its characters have different offsets; "
                "give text.encode() to count bytes, "
                "or wa_index.code_points(text) to count characters"
            )
        return text.encode()
    if isinstance(text, bytes | bytearray):
        return bytes(text)
    tokens = integers(text, "a text that is not bytes or a str")
    if tokens.ndim != 1:
        raise ValueError(f"tokens must have one dimension, not {tokens.ndim}")
    if tokens.size and not 0 <= int(tokens.min()) <= int(tokens.max()) < 2**32:
        raise ValueError("a token must be from 0 to 2**32 - 1")
    return np.require(tokens, np.uint32, ["C", "A"])


def symbols_for(alphabet: str, text: Text) -> Symbols:
    """Convert a string that is to be looked up in an index of this alphabet."""
    converted = symbols(text)
    if isinstance(converted, bytes) == (alphabet == "tokens"):
        wanted = "integers" if alphabet == "tokens" else "bytes or a str"
        raise TypeError(f"the index holds {alphabet}, so give {wanted}")
    return converted


def patterns(
    alphabet: str, given: Text | Iterable[Text], *, has_offsets: bool = False
) -> tuple[Patterns, bool]:
    """Convert one pattern or several, and tell whether it was one.

    Any `str` will do, unless offsets into it are given out.
    """
    given = _plain(given)
    is_one = isinstance(given, bytes | bytearray | str)
    items: list[Any] = [given] if is_one else list(given)
    is_flat = isinstance(given, np.ndarray) and given.ndim == 1 and given.dtype.kind in "iu"
    if is_flat or (items and isinstance(items[0], int | np.integer)):
        items, is_one = [items], True
    kinds = set(map(type, items)) if alphabet != "tokens" else None
    joined: Symbols
    if kinds == {str} and (text := "".join(items)).isascii():
        joined = text.encode()
    elif kinds == {bytes}:
        joined = b"".join(items)
    else:
        if not has_offsets:
            items = [item.encode() if isinstance(item, str) else item for item in items]
        items = [symbols_for(alphabet, item) for item in items]
        joined = b"".join(items) if alphabet != "tokens" else np.concatenate([_NO_TOKENS, *items])
    return (joined, np.fromiter(map(len, items), np.int64, len(items)).cumsum()), is_one


def _plain(text: Any) -> Any:
    """Unwrap what is one string but iterates as its letters, such as Biopython's sequences."""
    if isinstance(text, UserString):
        return str(text)
    inner = getattr(text, "seq", text)
    return bytes(inner) if hasattr(inner, "__bytes__") else text


def integers(values: object, what: str) -> NDArray[np.integer[Any]]:
    """Return `values` as an array, and refuse to round them."""
    array = np.asarray(values)
    if array.size == 0:
        return array.astype(np.int64)
    if array.dtype.kind not in "iu":
        raise TypeError(f"{what} must be integers of up to 64 bits, not {array.dtype}")
    return array


def table(cells: Ints, *columns: str) -> Table:
    """View the rows that lie one after another in `cells` as a structured array."""
    return cells.view([(column, np.int64) for column in columns])


def rows_of(cells: Ints, is_one: bool, *columns: str) -> Table:
    """View rows that begin with a query's number. That is left out if there `is_one` query."""
    if is_one:
        return table(cells.reshape(-1, 1 + len(columns))[:, 1:].flatten(), *columns)
    return table(cells, "query", *columns)
