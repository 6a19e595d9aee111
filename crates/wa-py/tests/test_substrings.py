"""Occurrences in a window, next symbols, periods and phrases, against plain loops."""

import random
from collections import Counter

import numpy as np
import pytest

from wa_index import Index


@pytest.mark.parametrize("engine", ["anchored", "compact"])
def test_each_query_equals_a_plain_loop(engine):
    rng = random.Random(25)
    first, text = b"abab", bytes(rng.choices(b"ab", [5, 1], k=400))
    index = Index({"first": first, "text": text}, engine=engine)
    starts = [rng.randrange(370) for _ in range(60)]
    ends = [start + rng.randint(1, 30) for start in starts]
    regions, strings = (
        (starts, ends, "text"),
        [text[a:b] for a, b in zip(starts, ends, strict=True)],
    )

    inside = [[at for at in range(50, 300) if text.startswith(it, at, 300)] for it in strings]
    assert index.count(*regions, within=(50, 300, "text")).tolist() == list(map(len, inside))
    hits = index.locate_pattern(strings, within="text:51-300")
    assert hits[["query", "start"]].tolist() == [
        (n, at) for n, it in enumerate(inside) for at in it
    ]

    following = Counter(
        (number, record[at])
        for number, string in enumerate(strings)
        for record in (first, text)
        for at in range(len(record))
        if record.endswith(string, 0, at)
    )
    expected = sorted((*pair, count) for pair, count in following.items())
    assert index.next_symbols(*regions).tolist() == expected
    assert index.next_symbols_pattern(strings).tolist() == expected

    periods = [next(n for n in range(1, 31) if it.startswith(it[n:])) for it in strings]
    assert index.period(*regions).tolist() == periods

    phrases = index.lz77(*regions)
    assert np.bincount(phrases["query"], phrases["length"]).tolist() == list(map(len, strings))
    for query, start, length, source in phrases.tolist():
        longer = text[start : start + length + (source >= 0)]
        is_last = start + len(longer) > ends[query]
        assert is_last or text.find(longer, starts[query]) == start
        assert source < 0 or starts[query] <= source < start
        assert text.startswith(text[start : start + length], source) if source >= 0 else length == 1


def test_one_region_has_no_column_for_its_query():
    index = Index({"a": "banana", "b": "ananas"})
    assert index.period(1, 6, "a") == index.period("b:1-5") == 2
    assert index.next_symbols_pattern("ana").tolist() == [(ord("n"), 2), (ord("s"), 1)]
    assert index.next_symbols("a:2-4").dtype.names == ("symbol", "count")
    assert index.lz77("a").tolist() == [(0, 1, -1), (1, 1, -1), (2, 1, -1), (3, 3, 1)]
    assert index.lz77("b", given="a").tolist() == [(0, 5, 1, 0), (5, 1, -1, -1)]
    assert index.lz78("b").tolist() == [(0, 1, -1), (1, 1, -1), (2, 2, 0), (4, 2, 0)]
    assert index.lz78(["a:1-1", "b:2-2"]).tolist() == [(0, 0, 1, -1), (1, 1, 1, -1)]
    assert Index("banana").count(1, 2, within=(2, 6)) == 2


def test_bad_windows_are_refused():
    index = Index({"a": "banana", "b": "ananas"})
    for options, kind, words in [
        ({"within": (0, 3)}, ValueError, "record"),
        ({"within": (0, 7, "a")}, IndexError, "7"),
        ({"within": (-1, 3, "a")}, ValueError, "negative"),
        ({"within": ([0, 1], 3, "a")}, TypeError, "one region"),
        ({"within": "a", "document": "a"}, ValueError, "not both"),
    ]:
        with pytest.raises(kind, match=words):
            index.count_pattern("an", **options)
    with pytest.raises(IndexError, match="passes the end"):
        index.lz77("a", given=(0, 7, "b"))
