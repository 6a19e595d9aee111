"""The options of a search, and arguments that could be taken for something else."""

from collections import UserString

import numpy as np
import pytest

from wa_index import ByNumber, Index, Shards


def test_the_table_of_cases_in_python(cases, tmp_path):
    for engine in ("anchored", "compact"):
        cases.check(Index.from_file(cases.fasta, engine=engine))
    cases.check(Shards.build(cases.fasta, tmp_path / "shards", shard_size=1))


def test_the_table_of_cases_in_the_program(cases, tmp_path, wa):
    wa("index", cases.fasta, "--shard-size", 1, "-o", tmp_path / "shards")
    for source in (cases.fasta, tmp_path / "shards"):
        for query, options, hits in cases.rows:
            flags = []
            for key, value in options.items():
                flag = "--in" if key == "document" else "--" + key.replace("_", "-")
                flags += [flag] if key == "degenerate" else [flag, value]
            commands = [["count"], ["locate"], ["documents"]]
            if ":" not in query:
                commands = [["find"], ["find", "--locate"], ["find", "--by-document"]]
            found = wa(*commands[1], source, query, *flags)
            assert [(it[0], int(it[1]), it[5], int(it[4])) for it in found] == hits
            if "limit" in options:
                continue
            own, counts = 3 if ":" in query else 1, cases.counts(hits, options)
            [counted] = (row[own:] for row in wa(*commands[0], source, query, *flags))
            is_node = own == 1 and "mismatches" not in options
            assert tuple(map(int, counted[1:2] if is_node else counted)) == counts
            listed = [row[own:] for row in wa(*commands[2], source, query, *flags)]
            assert [(it[0], *map(int, it[1:])) for it in listed] == cases.documents(hits, options)


@pytest.fixture
def genome():
    return Index({"a": "GATTACAGGATNACA", "b": "TGTAGTC"}, alphabet="dna")


def test_columns_for_mismatches_and_the_text_that_matched(genome):
    counts = genome.count_pattern(["GATTACA", "CCCCCCC"], mismatches=1)
    assert counts.dtype.names == ("count", "mismatches_0", "mismatches_1")
    assert counts.tolist() == [(3, 1, 2), (0, 0, 0)]
    hits = genome.locate_pattern("GATTACA", mismatches=1, matched_text=True)
    assert hits["text"].tolist() == [b"GATTACA", b"GATnACA", b"GAcTACA"]
    assert hits["mismatches"].tolist() == [0, 1, 1]
    assert len(genome.locate_pattern("CCCCCCC", matched_text=True)) == 0
    with pytest.warns(UserWarning, match="1 query that cannot match"):
        assert genome.count_pattern("GNTNACA", mismatches=1)["count"] == 0


def test_bad_options_are_refused(genome):
    for options, kind, words in [
        ({"mismatches": 4}, ValueError, "the most is 3"),
        ({"mismatches": -1}, ValueError, "negative"),
        ({"mismatches": 10**15}, ValueError, "too many"),
        ({"mismatches": 1.0}, TypeError, "integer"),
        ({"exact_end": 1}, ValueError, "needs mismatches"),
        ({"document": "c"}, KeyError, "no document is named"),
        ({"mismatch": 1}, TypeError, "unexpected keyword"),
    ]:
        with pytest.raises(kind, match=words):
            genome.count_pattern("GATT", **options)
    with pytest.raises(TypeError, match="degenerate"):
        genome.count("a:1-4", degenerate=True)
    with pytest.raises(ValueError, match="indexed as bytes"):
        Index("banana").count_pattern("an", degenerate=True)


def test_a_document_of_none_goes_with_a_window(genome):
    assert genome.count_pattern("GATT", document=None, within="a:1-4") == 1


def test_a_region_on_the_other_strand_is_its_reverse_complement(genome):
    assert genome.extract(0, 4, "a", strand="-") == b"AATC"
    assert genome.extract([0, 1, 0], 4, ["a", "a", "b"], strand=[1, -1, -1]) == [
        b"GATT",
        b"AAT",
        b"TACA",
    ]
    assert genome.extract(["a:1-4", "b:1-2"], strand=["+", "-"]) == [b"GATT", b"CA"]
    assert genome.locate("b:1-4", strand=-1).tolist() == genome.locate_pattern("TACA").tolist()
    assert genome.locus("b:1-4", strand=-1) == genome.find("TACA")
    with pytest.raises(ValueError, match="a strand is"):
        genome.count("a:1-4", strand=0)
    with pytest.raises(IndexError, match="not indexed as DNA"):
        Index("banana").count(0, 2, strand=-1)


def test_batches_of_matches_and_repeats(genome, wa, tmp_path):
    reads = ["CCGATTACC", "", "TGTAGG"]
    each = [(at, *it) for at, read in enumerate(reads) for it in genome.matches(read, 3).tolist()]
    assert genome.matches(reads, 3).tolist() == each != []
    genome.save(tmp_path / "g.wa")
    rows = wa("repeats", tmp_path / "g.wa", "--min-len", 3)
    expected = [("ab".index(it[0]), int(it[1]), int(it[2]), int(it[4])) for it in rows]
    assert genome.repeats(3).tolist() == expected != []


class Seq:
    """What matters of Biopython's: it iterates as letters, and converts to bytes."""

    def __iter__(self):
        return iter("GATT")

    def __bytes__(self):
        return b"GATT"


class SeqRecord:
    seq = Seq()

    def __iter__(self):
        return iter(self.seq)


def test_a_sequence_object_is_one_pattern(genome):
    for pattern in (Seq(), SeqRecord(), UserString("GATT")):
        assert genome.count_pattern(pattern) == 1
        assert genome.count_pattern([pattern, pattern]).tolist() == [1, 1]


def test_a_number_that_names_another_record_is_refused():
    index = Index({"1": "banana", "2": "cherry", "x": "ban"})
    for record in (1, np.int64(2), [0, 1]):
        with pytest.raises(ValueError, match="ByNumber"):
            index.extract(0, 3, record)
    assert index.extract(0, 3, "1") == index.extract(0, 3, 0) == b"ban"
    assert index.extract(0, 3, ByNumber([1, 2])) == [b"che", b"ban"]
    assert index.extract(0, 3, np.array([1, "x"], object)) == [b"ban", b"ban"]
    assert Index({"0": "banana", "1": "cherry"}).extract(0, 3, 1) == b"che"


def test_bases_that_are_indexed_as_bytes_get_a_warning():
    with pytest.warns(UserWarning, match='alphabet="dna"'):
        assert Index("GATTACA").count_pattern("TGT") == 0
    assert Index("GATTACA", alphabet="bytes").alphabet == "bytes"
