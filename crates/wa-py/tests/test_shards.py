"""Shards in one process."""

import multiprocessing
import os
import pickle
import signal
import threading

import pytest

from wa_index import Index, Shards


@pytest.mark.parametrize(
    "options", [{}, {"documents": "files"}, {"engine": "compact", "forward_only": True}]
)
def test_shards_answer_as_one_index(strains, tmp_path, assert_same, options):
    Shards.build(strains[:2], tmp_path / "shards", shard_size=700, **options)
    shards = Shards.build(strains[2:], tmp_path / "shards", shard_size=1500, append=True)
    assert shards.shard_count >= 4
    assert_same(pickle.loads(pickle.dumps(shards)), Index.from_file(strains, **options))


def test_the_folder_is_that_of_wa(strains, tmp_path, wa):
    Shards.build(strains, tmp_path / "ours", shard_size=1000).verify()
    wa("index", *strains, "--shard-size=1000", "-o", tmp_path / "theirs")
    ours, theirs = (
        {file.name: file.read_bytes() for file in (tmp_path / name).iterdir()}
        for name in ("ours", "theirs")
    )
    assert ours == theirs
    assert Shards(tmp_path / "theirs", preload=True).shard_count == len(ours) - 2 > 1


def test_a_faulty_shard_is_named(strains, tmp_path):
    shards = Shards.build(strains, tmp_path / "shards", shard_size=1000)
    first, second, *_ = (tmp_path / "shards").glob("*.wa")
    first.unlink()
    for call in (shards.verify, lambda: Shards(shards.path), lambda: shards.duplicates(20)):
        with pytest.raises(FileNotFoundError, match=first.name):
            call()
    first.write_bytes(second.read_bytes())
    with pytest.raises(OSError, match=f"{first.name}.*another index"):
        Shards(shards.path)
    with pytest.raises(IsADirectoryError, match="Shards"):
        Index.from_file(shards.path)


def test_nothing_is_dropped_unasked_and_a_pickle_knows_its_data(strains, tmp_path):
    folder, file = tmp_path / "shards", tmp_path / "one.wa"
    Index("aaaa").save(file)
    stored = [Shards.build(strains[0], folder), Index.open(file), Index.from_file(file)]
    with pytest.raises(ValueError, match=r"holds .*strain0.*replace=True"):
        Shards.build(strains[1], folder)
    Shards.build(strains[1], folder, replace=True)
    Index("bbbb").save(file)
    for each in stored:
        with pytest.raises(OSError, match="has changed"):
            pickle.loads(pickle.dumps(each))


def fork_during_a_build(pipe, folder, children):
    threading.Thread(target=Shards.build, args=(pipe, folder)).start()
    with open(pipe, "wb"):  # The build reads it only once it has the lock.
        if os.fork() == 0:
            children.send(os.getpid())
        signal.pause()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_lock_ends_with_its_owner_and_not_with_a_forked_child(strains, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    folder, (ours, theirs) = tmp_path / "shards", multiprocessing.Pipe()
    arguments = (tmp_path / "pipe", folder, theirs)
    owner = multiprocessing.get_context("fork").Process(target=fork_during_a_build, args=arguments)
    owner.start()
    assert ours.poll(300)
    child = ours.recv()
    try:
        with pytest.raises(BlockingIOError):
            Shards.build(strains[0], folder)
        owner.kill()
        owner.join()
        assert Shards.build(strains[0], folder).shard_count == 1
    finally:
        owner.kill()
        os.kill(child, signal.SIGKILL)
