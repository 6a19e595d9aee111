"""Shards in one process."""

import pickle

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
