"""`matches`, `overlap` and `dedup` against plain loops: on both engines, on shards and on Dask."""

import gzip
import json
import random

import numpy as np
import pytest

import wa_index
import wa_index.dask
from wa_index import Index, Shards

RNG = random.Random(24)
PHRASES = ["".join(RNG.choices("abé€", k=RNG.randint(3, 14))) for _ in range(25)]
TEXTS = ["".join(RNG.choices(PHRASES, k=RNG.randint(0, 4))) for _ in range(40)]
STRINGS = ["x".join(RNG.choices([*PHRASES, "yy"], k=RNG.randint(0, 3))) for _ in range(60)]


def lines(texts):
    return [json.dumps({"id": 10**30 + at, "text": it}) + "\n" for at, it in enumerate(texts)]


@pytest.fixture
def corpus(tmp_path):
    (tmp_path / "corpus.jsonl").write_text("".join(lines(TEXTS)))
    return tmp_path / "corpus.jsonl"


@pytest.fixture(params=["anchored", "compact", "shards", "dask"])
def index(request, corpus, tmp_path):
    if request.param in ("anchored", "compact"):
        return Index.from_file(corpus, format="jsonl", engine=request.param)
    shards = Shards.build(corpus, tmp_path / "shards", format="jsonl", shard_size=400)
    assert shards.shard_count > 2
    if request.param == "shards":
        return shards
    return wa_index.dask.ClusterShards(request.getfixturevalue("client"), shards.path)


def maximal(string, min_len):
    texts = [text.encode() for text in TEXTS]
    found, reached = [], 0
    for start in range(len(string)):
        end = max(start, reached)
        while end < len(string) and any(string[start : end + 1] in text for text in texts):
            end += 1
        if end > reached and end - start >= min_len:
            part = string[start:end]
            count = sum(it.startswith(part, at) for it in texts for at in range(len(it)))
            found.append((start, end, count))
        reached = end
    return found


def test_matches_and_overlap_agree_with_a_scan(index, tmp_path):
    strings = [string.encode() for string in STRINGS]
    expected = [maximal(string, 12) for string in strings]
    numbered = [(at, *part) for at, parts in enumerate(expected) for part in parts]
    assert index.matches(iter(strings), 12).tolist() == numbered
    assert index.matches(strings[numbered[0][0]], 12).tolist() == expected[numbered[0][0]]
    with pytest.raises(ValueError, match="not ASCII"):
        index.matches(STRINGS)

    rows, is_matched = index.overlap(STRINGS, 12).tolist(), []
    for string, parts, (*figures, document) in zip(strings, expected, rows, strict=True):
        covered = len({at for start, end, _ in parts for at in range(start, end)})
        longest = max((string[start:end] for start, end, _ in parts), key=len, default=b"")
        assert figures == [len(string), covered, len(longest)]
        assert longest in TEXTS[document].encode() if longest else document == -1
        is_matched.append(covered > 0 and covered >= len(string) * 0.75)

    (tmp_path / "test.jsonl").write_text("".join(lines(STRINGS)))
    seen, unseen, table = tmp_path / "seen.jsonl.gz", tmp_path / "unseen", tmp_path / "rows"
    report = index.overlap_files(
        tmp_path / "test.jsonl",
        12,
        pattern_format="jsonl",
        min_covered=0.75,
        matched=seen,
        unmatched=unseen,
        rows=table,
    )
    assert 5 < sum(is_matched) < 55
    assert report == (60, sum(is_matched), sum(map(len, strings)), sum(row[1] for row in rows))
    marked = list(zip(lines(STRINGS), is_matched, strict=True))
    assert gzip.decompress(seen.read_bytes()).decode() == "".join(it for it, so in marked if so)
    assert unseen.read_text() == "".join(it for it, so in marked if not so)
    written = [row.split("\t")[1:4] for row in table.read_text().splitlines()]
    assert written == [list(map(str, row[:3])) for row in rows]


def test_mates_stay_together_on_one_thread(tmp_path):
    for mate, reads in [(1, ["GATTACA", "CCCCCCC", "GGGGGGG"]), (2, ["CCCC", "TGTAATC", "AAAA"])]:
        (tmp_path / f"{mate}.fa").write_text("".join(map(">{}\n{}\n".format, "abc", reads)))
    index, outputs = Index("GATTACA", alphabet="dna"), [tmp_path / "u1", tmp_path / "u2"]
    wa_index.set_threads(1)
    try:
        report = index.overlap_files([tmp_path / "1.fa", tmp_path / "2.fa"], 7, unmatched=outputs)
    finally:
        wa_index.set_threads(0)
    assert report.matched == 4
    assert [it.read_text() for it in outputs] == [">c\nGGGGGGG\n", ">c\nAAAA\n"]
    with pytest.raises(ValueError, match="also an input"):
        index.overlap_files(tmp_path / "1.fa", 7, matched=tmp_path / "1.fa")


def test_tokens_are_screened_on_a_cluster_whose_faults_are_raised(client, tmp_path):
    np.save(tmp_path / "text.npy", np.array([[1, 2, 70000], [4, 5, 6]]))
    np.save(tmp_path / "test.npy", np.array([[2, 70000, 4], [9, 9, 9], [4, 5, 6]]))
    shards = wa_index.dask.build(client, tmp_path / "text.npy", tmp_path / "shards", shard_size=1)
    assert shards.overlap_files(tmp_path / "test.npy", 2) == (3, 2, 9, 5)
    next((tmp_path / "shards").glob("*.wa")).unlink()
    with pytest.raises(FileNotFoundError):
        shards.overlap_files(tmp_path / "test.npy", 2, rows=tmp_path / "rows")
    assert not (tmp_path / "rows").exists()


@pytest.mark.parametrize("how", [{}, {"engine": "compact"}, {"shard_size": 400}, "dask"])
def test_dedup_agrees_with_a_set_of_windows(request, corpus, tmp_path, how):
    seen, expected = set(), []
    for number, text in enumerate(TEXTS):
        encoded, marked, left, at = text.encode(), set(), "", 0
        for start in range(len(encoded) - 19):
            if encoded[start : start + 20] in seen:
                marked.update(range(start, start + 20))
            seen.add(encoded[start : start + 20])
        for letter in text:
            left += "" if marked.issuperset(range(at, at := at + len(letter.encode()))) else letter
        expected += [{"id": 10**30 + number, "text": left}] if left else []
    output = tmp_path / "clean.jsonl"
    if how == "dask":
        client = request.getfixturevalue("client")
        report = wa_index.dask.dedup(client, corpus, output, 20, drop_empty=True, shard_size=400)
    else:
        report = wa_index.dedup(corpus, output, 20, drop_empty=True, **how)
    assert list(map(json.loads, output.read_text().splitlines())) == expected
    assert (report.documents, report.dropped) == (40, 40 - len(expected))
    assert report.symbols - report.removed == sum(len(it["text"].encode()) for it in expected)
    assert report.removed > 200
    assert sorted(it.name for it in tmp_path.iterdir()) == ["clean.jsonl", "corpus.jsonl"]
