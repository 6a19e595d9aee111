"""Mappability with mismatches and markers, against the program."""

import pytest

from wa_index import Index, Shards


@pytest.fixture(params=["index", "shards"])
def genomes(request, strains, tmp_path):
    if request.param == "index":
        index = Index.from_file(strains, documents="files")
        index.save(tmp_path / "stored")
        return index
    return Shards.build(strains, tmp_path / "stored", shard_size=2000, documents="files")


def named(genomes, rows):
    assert len(rows) > 0
    return [[genomes.record_names[record], *map(str, rest)] for record, *rest in rows.tolist()]


def test_mappability_is_that_of_wa(genomes, wa):
    command = ["mappability", genomes.path, "-k", 30, "-m", 2, "--counts"]
    assert named(genomes, genomes.mappability(30, mismatches=2)) == wa(*command)
    found = genomes.mappability(30, ["p2:9-20", "p1:1-5"], mismatches=2, count_documents=True)
    assert named(genomes, found) == wa(*command, "--count-documents", "p1:1-5", "p2:9-20")
    covered = [row for row in wa(*command, "--multi-read") if row[3] != "0"]
    assert named(genomes, genomes.mappability(30, mismatches=2, multi_read=True)) == covered


def test_markers_are_those_of_wa(genomes, wa):
    command = ["markers", genomes.path, "-k", 25, "--present=strain0"]
    assert named(genomes, genomes.markers(25, "strain0")) == wa(*command)
    found = genomes.markers(25, ["strain0", 1, 2], [5], min_present=2, mismatches=1)
    more = ["--present=strain1", "--present=strain2", "--absent=strain5", "--min-present=2", "-m1"]
    assert named(genomes, found) == wa(*command, *more)


def test_what_cannot_be_done_or_tells_little_is_said():
    index = Index({"a": "GATTACA" * 9, "b": "ACGTTGA" * 9}, alphabet="dna")
    with pytest.warns(UserWarning, match="nearly every window .* will take"):
        index.mappability(4, mismatches=2)
    with pytest.raises(MemoryError, match="max_memory="):
        index.mappability(20, mismatches=1, max_memory="1M")
    with pytest.raises(ValueError, match="too many"):
        index.mappability(4, mismatches=4)
    with pytest.raises(ValueError, match="both present and absent"):
        index.markers(4, "a", "a")
    with pytest.raises(KeyError, match="no document"):
        index.markers(4, "c")
