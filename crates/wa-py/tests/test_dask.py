"""Shards on a real cluster of two local processes."""

import os
import pickle
import random
import signal

import pytest
from distributed import WorkerPlugin

import wa_index.dask
from wa_index import Index, Shards


def kill_a_worker(client, task, marker):
    """Have the first worker to begin its second `task` killed, so that it loses a result too."""

    class Killer(WorkerPlugin):
        begun = 0

        def transition(self, key, start, finish, **_):
            self.begun += finish == "executing" and str(key).startswith(task)
            if self.begun == 2:
                try:
                    marker.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    client.wait_for_workers(2, timeout=300)
    client.register_plugin(Killer(), name="killer")


@pytest.mark.parametrize("options", [{}, {"documents": "files", "keep_case": True}])
def test_a_cluster_answers_as_one_index(
    client, strains, tmp_path, assert_same, monkeypatch, options
):
    monkeypatch.setattr(wa_index.dask, "_QUERIES_A_TASK", 500)
    monkeypatch.chdir(tmp_path)
    first = wa_index.dask.build(client, [strains[:2], strains[2].name], "shards", **options)
    assert first.shard_count == 2
    shards = wa_index.dask.build(client, strains[3:], "shards", shard_size=600, append=True)
    assert_same(shards, Index.from_file(strains, **options))
    for limit, mismatches in [(9, None), (40, None), (70, None), (40, 1), (300, 1)]:
        ours, theirs = (
            it.locate_pattern(["GAT", "ACG"], limit=limit, mismatches=mismatches)
            for it in (shards, Shards("shards"))
        )
        assert ours.tolist() == theirs.tolist()
    assert shards.count([]).shape == shards.locate([]).shape == (0,)


def test_tokens_and_warnings_travel(client, tmp_path):
    files = [tmp_path / name for name in ("a", "b", "empty")]
    for file, content in zip(files, [b"\1\0\2\1\3\0", b"\2\1\3\0", b""], strict=True):
        file.write_bytes(content)
    with pytest.warns(UserWarning, match="empty is empty"):
        shards = wa_index.dask.build(client, files, tmp_path / "shards", format="u16")
    assert shards.count(1, 3, "a") == shards.count_pattern([258, 3]) == 2
    assert shards.duplicates(2, keep_first=True).tolist() == [(1, 0, 2)]


@pytest.mark.parametrize("task", ["_build", "_search"])
def test_a_killed_worker_changes_no_result(own_client, strains, tmp_path, assert_same, wa, task):
    kill_a_worker(own_client, task, tmp_path / "killed")
    shards = wa_index.dask.build(own_client, strains, tmp_path / "shards")
    assert_same(shards, Index.from_file(strains))
    assert (tmp_path / "killed").exists()
    wa("verify", shards.path)
    others = [part for strain in strains[1:] for part in ("--add", strain)]
    assert wa("locate", shards.path, "p3:1-9") == wa("locate", strains[0], *others, "p3:1-9")


def test_a_fault_on_a_worker_reaches_the_caller_and_changes_nothing(client, strains, tmp_path):
    folder = tmp_path / "shards"
    shards = wa_index.dask.build(client, strains[:2], folder)
    strains[3].write_bytes(strains[3].read_bytes()[:-20])
    with pytest.raises(ValueError, match=strains[3].name):
        wa_index.dask.build(client, strains[2:], folder, append=True)
    with pytest.raises(ValueError, match="twice"):
        wa_index.dask.build(client, [strains[2], strains[2]], folder, append=True)
    assert Shards(folder).record_names == shards.record_names

    name = (folder / "wa-manifest").read_text().splitlines()[1].split("\t")[1]
    (folder / name).unlink()
    with pytest.raises(FileNotFoundError, match=name):
        shards.count_pattern("GAT")


def test_paths_mean_what_they_do_to_the_caller(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder in ("jan", "feb", "scratch"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "day.txt").write_text(folder)
    files, options = ["jan/day.txt", "feb/day.txt"], {"temp_dir": "scratch", "engine": "compact"}
    ours = wa_index.dask.build(client, files, "ours", **options)
    theirs = Shards.build(files, "theirs", **options)
    assert ours.record_names == theirs.record_names == tuple(f"{it}#day.txt" for it in files)


def test_an_append_is_seen_as_shards_see_it(client, strains, tmp_path):
    folder = tmp_path / "shards"
    before, local = wa_index.dask.build(client, strains[:1], folder), Shards(folder)
    first = client.submit(Shards.count_pattern, before, "GAT")
    count = first.result()
    after = wa_index.dask.build(client, strains[1:2], folder, append=True)
    assert before.count_pattern("GAT") == local.count_pattern("GAT") == count
    # Dask gives an earlier result again if the arguments pickle alike.
    second = client.submit(Shards.count_pattern, after, "GAT")
    assert second.result() == Shards(folder).count_pattern("GAT") > count
    with pytest.raises(OSError, match="has changed"):
        pickle.loads(pickle.dumps(before))


def test_different_alphabets_fail_before_anything_is_built(client, strains, tmp_path):
    (tmp_path / "p.faa").write_text(">p\n" + "MEFILPQ" * 9)
    with pytest.raises(ValueError, match=r"holds dna but .*p\.faa holds protein.*alphabet="):
        wa_index.dask.build(client, [*strains, tmp_path / "p.faa"], tmp_path / "shards")
    assert not list((tmp_path / "shards").glob("*.wa"))


def test_the_table_of_cases(client, tmp_path, cases):
    cases.check(wa_index.dask.build(client, cases.fasta, tmp_path / "shards", shard_size=1))


@pytest.mark.parametrize("task", ["_scatter", "_compare", "_spans"])
def test_duplicates_survive_a_killed_worker_and_leave_no_file(own_client, tmp_path, task):
    rng, folder = random.Random(26), tmp_path / "shards"
    lines = [rng.randbytes(2000).hex() for _ in range(80)]
    (tmp_path / "in").write_text("\n".join(lines + [line[50:300] for line in lines[::9]]))
    Shards.build(tmp_path / "in", folder, format="lines", shard_size=60_000)
    before = sorted(folder.iterdir())
    kill_a_worker(own_client, task, tmp_path / "killed")
    shards = wa_index.dask.ClusterShards(own_client, folder)
    spans = shards.duplicates(100, keep_first=True, max_memory="21M")
    assert spans.tolist() == [(record, 0, 250) for record in range(80, 89)]
    with pytest.raises(MemoryError, match="max_memory="):
        shards.duplicates(100, max_memory="1M")
    assert (tmp_path / "killed").exists()
    assert sorted(folder.iterdir()) == before
