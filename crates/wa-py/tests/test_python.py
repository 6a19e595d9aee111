"""What a Python programmer expects: errors, warnings, pickling, Ctrl-C, `fork` and the manual."""

import doctest
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

import wa_index
from wa_index import Index, Shards

TWO = {"chr1": "GATTACA", "chr2": "TTAC"}


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda it: it.count(0, 2), ValueError, "2 records"),
        (lambda it: it.count(0, 8, "chr1"), IndexError, "length is 7"),
        (lambda it: it.count([0, -1], [1, 2], 0), IndexError, "region 1: -1..2"),
        (lambda it: it.locate(3, 2, 0), IndexError, "starts after"),
        (lambda it: it.count(np.uint64(2**63), np.uint64(2**63 + 1), 0), IndexError, "start"),
        (lambda it: it.count(0, 1, "chr3"), KeyError, "did you mean"),
        (lambda it: it.count(0, 1, 2), KeyError, "no record 2"),
        (lambda it: it.count(0, 1, -1), KeyError, "no record -1"),
        (lambda it: it.count("chr1:0-3"), IndexError, "counts from 1"),
        (lambda it: it.count(0.5, 2, 0), TypeError, "integers"),
        (lambda it: it.count([True], [2], 0), TypeError, "integers"),
        (lambda it: it.count(3), TypeError, "start and end"),
        (lambda it: it.count([0, 1], [2], 0), ValueError, "one length"),
        (lambda it: it.count([[0]], [[2]], 0), ValueError, "one dimension"),
        (lambda it: it.count_pattern([1, 2]), TypeError, "bytes or a str"),
        (lambda it: it.window_counts(0, 0), ValueError, "at least one"),
        (lambda it: it.duplicates(0), ValueError, "at least 1"),
        (lambda it: pickle.dumps(it), TypeError, r"save\(\)"),
        (lambda _: Index(np.array([1.0])), TypeError, "integers"),
        (lambda _: Index([-1]), ValueError, "from 0"),
        (lambda _: Index([2**32]), ValueError, "from 0"),
        (lambda _: Index([1], alphabet="dna"), ValueError, "tokens"),
        (lambda _: Index({"a": b"x", "b": [1]}), TypeError, "together"),
        (lambda _: Index({"a\tb": b"x"}), ValueError, "control"),
        (lambda _: Index(b"x", alphabet="rna"), ValueError, "must be one of"),
        (lambda _: Index(b"x", alphabt="dna"), TypeError, "alphabt"),
        (lambda _: Index(bytes(10**6), max_memory="1M"), MemoryError, "max_memory="),
        (lambda _: Index.from_file("absent.fa"), FileNotFoundError, "absent.fa"),
        (lambda _: Index.open("absent.wa"), FileNotFoundError, "absent.wa"),
        (lambda _: Index.open(__file__), OSError, "not an index"),
        (lambda _: Shards(Path(__file__).parent), OSError, "not a folder of shards"),
    ],
)
def test_errors(call, kind, words):
    with pytest.raises(kind, match=words):
        call(Index(TWO, alphabet="bytes"))


def test_a_reader_warns_and_fails_in_python_terms(tmp_path):
    path = tmp_path / "a.fa"
    path.write_text(">a\nGATTACA\n>a\nTTAC\n")
    with pytest.warns(UserWarning, match="numbered") as warned:
        assert Index.from_file(path).record_names == ("a~1", "a~2")
    assert warned[0].filename == __file__
    path.write_text("@read\nGATTACA\n+\nII\n")
    with pytest.raises(ValueError, match=r"a\.fa"):
        Index.from_file(path)


def test_a_stored_index_is_that_of_wa_and_pickles_as_its_path(tmp_path, strains, wa, monkeypatch):
    monkeypatch.chdir(tmp_path)
    index = Index.from_file(strains, documents="files", forward_only=True)
    index.save("ours.wa")
    wa("index", *strains, "--documents=files", "--forward-only", "-o", "theirs.wa")
    assert Path("ours.wa").read_bytes() == Path("theirs.wa").read_bytes()
    Index.verify("ours.wa")
    stored = [index, Index.open("theirs.wa", preload=True), Index.from_file("theirs.wa")]
    monkeypatch.chdir("/")
    for each in stored:
        pickled = pickle.dumps(each)
        assert len(pickled) < 300
        assert pickle.loads(pickled).count_pattern("GAT") == index.count_pattern("GAT") > 0

    with pytest.raises(FileExistsError):
        index.save(strains[0])
    content = bytearray((tmp_path / "ours.wa").read_bytes())
    content[len(content) // 2] ^= 1
    (tmp_path / "changed.wa").write_bytes(content)
    with pytest.raises(OSError, match=r"changed\.wa.*damaged"):
        Index.verify(tmp_path / "changed.wa")


@contextmanager
def ctrl_c():
    """Expect Ctrl-C, from a thread that can run only if the GIL is free."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            yield
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, earlier)


def test_ctrl_c_ends_a_build_and_frees_its_folder(tmp_path):
    os.mkfifo(tmp_path / "endless")
    (tmp_path / "short").write_text("abc")
    with open(os.open(tmp_path / "endless", os.O_RDWR), "wb"), ctrl_c():
        Shards.build(tmp_path / "endless", tmp_path / "shards")
    with pytest.raises(OSError, match="unfinished"):
        Shards(tmp_path / "shards")
    assert Shards.build(tmp_path / "short", tmp_path / "shards").count(0, 3) == 1


def test_ctrl_c_ends_a_batch_of_hours(tmp_path):
    (tmp_path / "runs").write_text(("a" * 50_000 + "\n") * 2)
    shards = Shards.build(tmp_path / "runs", tmp_path / "shards", format="lines", shard_size=1)
    starts = np.zeros(10**7, np.int64)
    with ctrl_c():
        shards.count(starts, 50_000, 0)
    assert shards.count(0, 50_000, 0) == 2


def total_count(index):
    return int(index.count(np.zeros(20_000, np.int64), 2, 0).sum())


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_has_threads_of_its_own(tmp_path):
    wa_index.set_threads(2)
    index = Index(TWO, alphabet="bytes")
    index.save(tmp_path / "two.wa")
    assert total_count(index) == 20_000
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(total_count, [index]).get(timeout=300) == 20_000
    wa_index.set_threads(0)


FORK_DURING_FIRST_QUERY = """
import os, signal, sys, threading, time
import wa_index

for wait in range(12):
    index = wa_index.Index.open(sys.argv[1])
    thread = threading.Thread(target=index.count, args=(0, 1, "r5"))
    thread.start()
    time.sleep(wait / 4000)
    if os.fork() == 0:
        signal.alarm(200)
        os._exit(0 if index.count(0, 1, "r5") == 1 else 1)
    assert os.wait()[1] == 0
    thread.join()
"""


def test_a_child_answers_if_it_is_forked_while_another_thread_makes_the_first_query(tmp_path):
    names = {f"r{number}".ljust(2 if number == 5 else 9000, "x"): b"" for number in range(2000)}
    Index(names | {"r5": b"a"}).save(tmp_path / "names.wa")
    command = [sys.executable, "-c", FORK_DURING_FIRST_QUERY, tmp_path / "names.wa"]
    subprocess.run(command, check=True)


@pytest.mark.parametrize("module", [wa_index, wa_index._index, wa_index._symbols])
def test_docstrings_show_true_output(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize(
    "page", ["crates/wa-py/README.md", "docs/python.md", "docs/genomes.md", "docs/text.md"]
)
def test_the_manual_shows_true_output(page, tmp_path, monkeypatch):
    root = Path(__file__).parents[3]
    text = (root / page).read_text().replace("```", "")
    shutil.copytree(root / "samples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)
