"""Time a million counts from Python and from Rust, in turns.

python batch.py PROGRAM INDEX...

PROGRAM is what `cargo build --release --example batch` makes. Rust gets its ranges and its output
ready made; Python's time includes checking the regions and allocating the result.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings

import numpy as np

import wa_index

QUERIES, LENGTH, ROUNDS = 1_000_000, 31, 15


def compare(program: str, path: str, threads: int) -> None:
    """Print the median times of both, and the median of their ratios."""
    wa_index.set_threads(threads)
    index = wa_index.Index.open(path, preload=True)
    starts = np.random.default_rng(1).integers(0, index.record_lengths[0] - LENGTH, 2 * QUERIES)
    with warnings.catch_warnings(action="ignore"):
        starts = starts[index.count(starts, starts + LENGTH, 0) > 0][:QUERIES]
    ends, times = starts + LENGTH, []
    with tempfile.NamedTemporaryFile() as file:
        starts.tofile(file.name)
        command = [program, path, file.name, str(LENGTH), str(threads)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as rust:
            assert rust.stdin and rust.stdout
            for _ in range(ROUNDS):
                os.write(rust.stdin.fileno(), b"\n")
                seconds, total = rust.stdout.readline().split()
                begun = time.perf_counter()
                counts = index.count(starts, ends, 0)
                times.append((time.perf_counter() - begun, float(seconds)))
                assert counts.sum() == int(total)
    ours, theirs = (1e3 * statistics.median(each) for each in zip(*times, strict=True))
    ratio = statistics.median(python / rust for python, rust in times)
    print(f"{path}\t{threads} threads\tPython {ours:.1f} ms\tRust {theirs:.1f} ms\t{ratio:.2f}")


if __name__ == "__main__":
    for path in sys.argv[2:]:
        for threads in (1, 2):
            compare(sys.argv[1], path, threads)
