"""Time a sharded build or `duplicates` on local workers of one thread each.

python cluster.py WORKERS FOLDER build FILE...
python cluster.py WORKERS FOLDER duplicates MIN_LEN [--keep-first]

It prints the seconds, each worker's peak resident memory, mapped pages included, and a digest of
the result. The memory is read from /proc, so this needs Linux.
"""

import hashlib
import sys
import time
from pathlib import Path

from distributed import Client, LocalCluster

import wa_index.dask


def peak_megabytes() -> int:
    """Return this process's peak resident memory."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 // 10**6


def work(client: Client, folder: str, task: str, arguments: list[str]) -> tuple[str, bytes]:
    """Do the task, and return its result in words and in bytes."""
    if task == "build":
        shards = wa_index.dask.build(client, arguments, folder)
        summary = f"{shards.shard_count} shards, {shards.record_lengths.sum()} symbols"
        return summary, Path(folder, "wa-manifest").read_bytes()
    shards = wa_index.dask.ClusterShards(client, folder)
    spans = shards.duplicates(int(arguments[0]), keep_first="--keep-first" in arguments)
    return f"{len(spans)} spans, {(spans['end'] - spans['start']).sum()} symbols", spans.tobytes()


def main(workers: str, folder: str, task: str, *arguments: str) -> None:
    """Start the cluster, and time the task on it."""
    cluster = LocalCluster(
        n_workers=int(workers),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        memory_limit=0,
    )
    with cluster, Client(cluster) as client:
        client.run(wa_index.set_threads, 1)
        begun = time.perf_counter()
        summary, result = work(client, folder, task, list(arguments))
        seconds = time.perf_counter() - begun
        peaks = sorted(client.run(peak_megabytes).values())
    digest = hashlib.sha256(result).hexdigest()[:12]
    print(f"{task}\t{seconds:.1f} s\tworkers {peaks} MB\tclient {peak_megabytes()} MB", end="\t")
    print(f"{summary}\t{digest}")


if __name__ == "__main__":
    main(*sys.argv[1:])
