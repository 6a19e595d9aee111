"""Each query of one index against plain Python."""

import random

import numpy as np
import pytest

from wa_index import Index, code_points

ENGINES = ["anchored", "compact"]


def places(records, pattern, is_dna=False):
    """Each record, start, end and strand at which `pattern` occurs."""
    strands = [(pattern, 1)]
    if is_dna:
        strands.append((pattern[::-1].translate(str.maketrans("ACGT", "TGCA")), -1))
    return [
        (record, start, start + len(pattern), strand)
        for record, text in enumerate(records)
        for start in range(len(text))
        for string, strand in strands
        if text.startswith(string, start)
    ]


def regions_of(records):
    return [
        (start, end, record)
        for record, text in enumerate(records)
        for end in range(len(text) + 1)
        for start in range(end)
    ]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("alphabet", ["bytes", "dna"])
def test_regions_and_patterns(engine, alphabet):
    rng = random.Random(3)
    records = ["".join(rng.choices("AACGTT", k=length)) for length in (30, 0, 17, 1)]
    index = Index(dict(zip("abcd", records, strict=True)), alphabet=alphabet, engine=engine)
    regions = regions_of(records)
    patterns = [records[record][start:end] for start, end, record in regions]
    each = [places(records, pattern, alphabet == "dna") for pattern in patterns]
    counts = [len(hits) for hits in each]
    hits = [(query, *hit) for query, found in enumerate(each) for hit in found]
    starts, ends, numbers = np.array(regions).T
    names = ["abcd"[number] for number in numbers]

    assert index.count(starts, ends, numbers).tolist() == counts
    assert index.count(starts.astype(np.uint8), list(ends), names).tolist() == counts
    assert index.count([f"{'abcd'[r]}:{s + 1}-{e}" for s, e, r in regions]).tolist() == counts
    assert [index.count(*region) for region in regions] == counts
    assert index.count_pattern(patterns).tolist() == counts
    assert index.locus(starts, ends, numbers)["size"].tolist() == counts
    assert index.find(patterns).tolist() == index.locus(starts, ends, numbers).tolist()
    assert index.locate(starts, ends, numbers).tolist() == hits
    assert index.locate_pattern(patterns).tolist() == hits
    limited = index.locate(starts, ends, numbers, limit=2)
    assert np.bincount(limited["query"]).tolist() == [min(count, 2) for count in counts]
    assert set(limited.tolist()) <= set(hits)
    holders = [hit[:2] for hit in hits]
    expected = [(*holder, holders.count(holder)) for holder in sorted(set(holders))]
    assert index.documents(starts, ends, numbers).tolist() == expected
    assert [index.extract(*region).decode() for region in regions] == patterns

    ids = index.ids(starts, ends, numbers).tolist()
    assert len(set(ids)) == len(set(patterns)) == len(set(zip(ids, patterns, strict=True)))
    assert [pattern for _, pattern in sorted(zip(ids, patterns, strict=True))] == sorted(patterns)


def test_loci():
    index = Index(b"mississippi")
    assert index.locus(1, 3) == (3, 2, 4)
    assert index.locus("text:2-3").depth == 4
    assert index.find("ssi") == (10, 2, 3)
    assert index.find(["spi", b"m"]).tolist() == [(-1, 0, -1), (5, 1, 12)]


def test_a_large_batch_sees_every_ambiguous_letter():
    rng = random.Random(5)
    bases = rng.choices("ACGT", k=100_000)
    for position in (0, 16_383, 49_152, 99_999):
        bases[position] = "N"
    text = "".join(bases)
    index = Index(text, alphabet="dna")
    starts = np.arange(len(text) - 39)
    with pytest.warns(UserWarning, match="count 0 for 82 queries") as warned:
        counts = index.count(starts, starts + 40)
    assert warned[0].filename == __file__
    assert counts.tolist() == [int("N" not in text[start : start + 40]) for start in starts]
    with pytest.warns(UserWarning, match="count 0 for 1 query"):
        assert index.count(np.full(9000, 20_000), [70_000] + [20_040] * 8999)[:2].tolist() == [0, 1]
    assert index.extract(16_383, 16_384) == b"N"


@pytest.mark.parametrize("engine", ENGINES)
def test_tracks_matches_and_duplicates(engine):
    rng = random.Random(7)
    records = ["".join(rng.choices("ab", k=length)) for length in (40, 60)]
    index = Index({"x": records[0], "y": records[1]}, engine=engine)
    text, positions = records[1], range(60)

    def count(string):
        return len(places(records, string))

    def longest(string, at_least):
        return max(
            (n for n in range(1, len(string) + 1) if count(string[:n]) >= at_least), default=0
        )

    windows = [count(text[at : at + 7]) if at + 7 <= 60 else 0 for at in positions]
    assert index.window_counts(7, "y").tolist() == windows
    cover = [windows[max(at - 6, 0) : at + 1].count(1) for at in positions]
    assert index.unique_cover(7, 1).tolist() == cover
    assert index.longest_frequent(3, "y").tolist() == [longest(text[at:], 3) for at in positions]
    repeated = [longest(text[at:], 2) for at in positions]
    unique = [n + 1 if at + n < 60 else 0 for at, n in enumerate(repeated)]
    assert index.shortest_unique("y").tolist() == unique

    string = "".join(rng.choices("aaabbbc", k=80))
    lengths = [longest(string[at:], 1) for at in range(80)]
    assert index.match_lengths(string).tolist() == lengths
    assert index.matches(string, 4).tolist() == [
        (at, at + n, count(string[at : at + n]))
        for at, n in enumerate(lengths)
        if n >= 4 and (at == 0 or lengths[at - 1] <= n)
    ]

    for keep_first in (False, True):
        expected = set()
        for start, end, record in regions_of(records):
            found = places(records, records[record][start:end]) if end - start == 9 else []
            if len(found) > 1 and not (keep_first and found[0][:2] == (record, start)):
                expected |= {(record, at) for at in range(start, end)}
        spans = index.duplicates(9, keep_first=keep_first).tolist()
        assert expected
        assert {(r, at) for r, start, end in spans for at in range(start, end)} == expected


@pytest.mark.parametrize("dtype", [np.uint32, np.int64, ">u4"])
def test_tokens(dtype):
    big = 2**32 - 1
    tokens = np.array([7, 0, big, 0, 7, 0, big, 0, 9, 0], dtype)[::2]
    index = Index(tokens)
    assert (index.alphabet, index.count(0, 2), index.count_pattern(tokens[:2])) == ("tokens", 2, 2)
    assert index.count_pattern([7, big, 9]) == 1
    assert index.count_pattern([[7], [8], tokens]).tolist() == [2, 0, 1]
    assert index.count_pattern(np.array([[7, big], [big, 9]])).tolist() == [2, 1]
    assert index.extract(1, 3).tolist() == [big, 7]
    assert index.matches([1, big, 7, big, 2]).tolist() == [(1, 4, 1)]


def test_offsets_into_a_str_are_never_silently_bytes():
    text = "né, né 🙂 né"
    for call in (Index, lambda it: Index({"a": it}), Index("ne").matches, Index("n").match_lengths):
        with pytest.raises(ValueError, match="code_points"):
            call(text)
    assert Index(code_points(text)).locate_pattern(code_points("né"))["start"].tolist() == [0, 4, 9]
    assert Index(text.encode()).locate_pattern("né")["start"].tolist() == [0, 5, 14]
    with pytest.raises(TypeError, match="holds tokens"):
        Index(code_points(text)).count_pattern("né")


def test_empty_batches_and_texts():
    index = Index(b"abc")
    assert (
        index.count([], []).shape == index.count([]).shape == index.count_pattern([]).shape == (0,)
    )
    assert len(index.locate([], [])) == len(index.locate_pattern("x")) == 0
    assert Index(b"").count_pattern("a") == Index({}).count_pattern("a") == 0
    assert len(Index(b"").window_counts(3)) == 0
