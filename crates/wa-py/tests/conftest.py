import gzip
import os
import random
import re
import subprocess
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import wa_index


def start_cluster(tmp_path_factory):
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        memory_limit=0,
        local_directory=tmp_path_factory.mktemp("dask"),
    )
    with cluster, Client(cluster, timeout=300) as client:
        yield client


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    yield from start_cluster(tmp_path_factory)


@pytest.fixture
def own_client(tmp_path_factory):
    """A cluster for one test that kills a worker, since Dask does not always replace it."""
    yield from start_cluster(tmp_path_factory)


@pytest.fixture
def wa():
    """Run the program that `$WA` names, and return its rows."""
    program = os.environ.get("WA", "wa")

    def run(*arguments):
        done = subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return [line.split("\t") for line in done.stdout.splitlines()]

    return run


@pytest.fixture
def strains(tmp_path) -> list[Path]:
    """Six related genomes, whose records have the same names."""
    rng = random.Random(15)
    ancestor = rng.choices("ACGT", k=900)
    files = []
    for number in range(6):
        bases = "".join(rng.choice("ACGTN") if rng.random() < 0.03 else it for it in ancestor)
        reverse = bases[600:][::-1].translate(str.maketrans("ACGT", "TGCA"))
        fasta = f">chr\n{bases[:500]}\n>p{number}\n{reverse}\n>empty\n>end\n{bases[450:620]}\n"
        files.append(tmp_path / f"strain{number}.fa.gz")
        files[-1].write_bytes(gzip.compress(fasta.encode()))
    return files


@pytest.fixture
def assert_same():
    """Check that shards answer all their queries as one index does."""

    def check(shards: wa_index.Shards, index: wa_index.Index) -> None:
        assert shards.record_names == index.record_names
        assert shards.document_names == index.document_names
        assert shards.record_lengths.tolist() == index.record_lengths.tolist()
        rng = random.Random(1)
        records = rng.choices(range(len(index.record_names)), k=1200)
        starts = [rng.randint(0, index.record_lengths[record]) for record in records]
        ends = [
            min(start + rng.randint(3, 40), int(index.record_lengths[record]))
            for start, record in zip(starts, records, strict=True)
        ]
        patterns = [index.extract(*it) for it in zip(starts, ends, records, strict=True)]
        assert [shards.extract(*it) for it in zip(starts, ends, records, strict=True)] == patterns
        regions = (starts, ends, records)
        for query, arguments in [
            ("count", regions),
            ("locate", regions),
            ("documents", regions),
            ("next_symbols", regions),
            ("count_pattern", [patterns]),
            ("locate_pattern", [patterns]),
        ]:
            with pytest.warns(UserWarning, match="cannot match") as warned:
                found, expected = (getattr(it, query)(*arguments) for it in (shards, index))
            assert len(expected) > len(records) / 2
            assert found.tolist() == expected.tolist()
            assert len(warned) == 2
            assert str(warned[0].message) == str(warned[1].message)
        within, short = (5, 150, len(index.record_names) - 1), [b"A", b"CG", b"TTA"]
        for query in ("count_pattern", "locate_pattern", "next_symbols_pattern"):
            found, expected = (getattr(it, query)(short, within=within) for it in (shards, index))
            assert found.tolist() == expected.tolist() != []
        for keep_first in (False, True):
            expected = index.duplicates(30, keep_first=keep_first)
            assert len(expected) > 0
            assert shards.duplicates(30, keep_first=keep_first).tolist() == expected.tolist()

    return check


class Cases:
    """The searches that `wa-core` is tested on too."""

    def __init__(self, folder):
        table = Path(__file__).parents[2] / "wa-core/tests/search-cases.tsv"
        rows = [line.split("\t") for line in table.read_text().splitlines() if line[0] != "#"]
        self.fasta = folder / "cases.fa"
        self.fasta.write_text("".join(f"{row[0]}\n{row[1]}\n" for row in rows if len(row) == 2))
        self.rows = []
        for query, options, hits in (row for row in rows if len(row) == 3):
            pairs = re.findall(r"(\w+)=(\w+)", options)
            given = {key: int(value) if value.isdigit() else value for key, value in pairs}
            found = re.findall(r"(\w+):(\d+)([+-])(\d+)", hits)
            self.rows.append((query, given, [(a, int(b), c, int(d)) for a, b, c, d in found]))

    @staticmethod
    def counts(hits, options):
        scores = [hit[3] for hit in hits]
        return (len(hits), *map(scores.count, range(options.get("mismatches", -1) + 1)))

    def documents(self, hits, options):
        names = dict.fromkeys(hit[0] for hit in hits)
        return [(it, *self.counts([hit for hit in hits if hit[0] == it], options)) for it in names]

    def check(self, searchable):
        names = searchable.record_names
        for query, options, hits in self.rows:
            count, locate, documents = (
                getattr(searchable, name if ":" in query else f"{name}_pattern")
                for name in ("count", "locate", "documents")
            )
            found = locate(query, **options).tolist()
            assert [(names[it[1]], it[2], " +-"[it[4]], sum(it[5:])) for it in found] == hits
            if "limit" not in options:
                counted = count(query, **options)
                counted = counted.tolist() if "mismatches" in options else (counted,)
                assert counted == self.counts(hits, options)
                listed = [(names[it[1]], *it[2:]) for it in documents(query, **options).tolist()]
                assert listed == self.documents(hits, options)


@pytest.fixture
def cases(tmp_path):
    return Cases(tmp_path)
