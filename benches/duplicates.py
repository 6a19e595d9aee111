"""Index a simulated corpus with planted copies, and check that exactly those are found.

python duplicates.py WA FOLDER [BYTES [OPTION...]]

WA is the program, FOLDER has room for the shards and scratch files, and each OPTION goes to both
commands. The corpus has 5e9 BYTES by default, and is piped in. This needs Linux.
"""

import hashlib
import os
import random
import string
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from operator import itemgetter
from pathlib import Path

LIMIT = 4 << 30
MIN_LEN = 100
SHARDS = 20


def vocabulary() -> list[str]:
    """Return at least 2^16 words of random letters, each about as often as Zipf's law has it."""
    rng = random.Random("words")
    lengths = (rng.randint(2, 9) for _ in range(7300))
    words = ("".join(rng.choices(string.ascii_lowercase, k=length)) for length in lengths)
    return [word for rank, word in enumerate(words, 1) for _ in range(7300 // rank)]


def corpus(size: int, planted: list[str]) -> Iterator[bytes]:
    """Yield lines of `size` bytes in all, and add each later copy to `planted` as a row of BED.

    Every hundredth line is the same notice. Each other tenth line quotes an earlier one that is
    quoted nowhere else, between marks that keep the copy from being longer by chance.
    """
    words, rng, unquoted = vocabulary(), random.Random("quotations"), []

    def original(number: int) -> str:
        noise = hashlib.shake_128(str(number).encode()).digest(2 * (100 + number * 7919 % 499))
        return " ".join(itemgetter(*memoryview(noise).cast("H"))(words))

    number = 0
    while size > 0:
        number += 1
        line = original(number if number % 100 else 0)
        if number % 10:
            unquoted.append(number)
        elif number % 100:
            source = original(unquoted.pop(rng.randrange(len(unquoted))))
            length = rng.choice([MIN_LEN - 1, MIN_LEN, rng.randint(MIN_LEN, len(source))])
            start, at = rng.randint(0, len(source) - length), rng.randint(0, len(line))
            line = f"{line[:at]}<{source[start : start + length]}>{line[at:]}"
            if length >= MIN_LEN:
                planted.append(f"{number}\t{at + 1}\t{at + 1 + length}")
        elif number > 100:
            planted.append(f"{number}\t0\t{len(line)}")
        size -= len(line) + 1
        yield f"{line}\n".encode()


def run(command: list[str], lines: Iterable[bytes] = ()) -> str:
    """Feed `lines` to `command`, print what it took, and return its output."""
    begun = time.perf_counter()
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert child.stdin
    assert child.stdout
    with child.stdin:
        child.stdin.writelines(lines)
    output = child.stdout.read().decode()
    _, status, used = os.wait4(child.pid, 0)
    print(
        f"{command[1]}: {time.perf_counter() - begun:.1f} s, "
        f"{used.ru_utime + used.ru_stime:.1f} s of CPU, peak {used.ru_maxrss >> 10} MiB, "
        f"{512 * used.ru_oublock} bytes written",
        flush=True,
    )
    if status != 0 or used.ru_maxrss << 10 > LIMIT:
        sys.exit(f"{command[1]} failed, or passed the limit of memory")
    return output


def main(wa: str, parent: str, size: str = "5e9", *options: str) -> None:
    """Build the shards, list their duplicates, and compare."""
    total, shared = int(float(size)), ["--quiet", f"--max-memory={LIMIT}", *options]
    planted: list[str] = []
    with tempfile.TemporaryDirectory(dir=parent) as folder:
        layout = ["--format=lines", "--engine=compact", f"--shard-size={total // SHARDS}"]
        run([wa, "index", "-", "-o", folder, *layout, *shared], corpus(total, planted))
        sizes = [shard.stat().st_size for shard in Path(folder).glob("*.wa")]
        print(f"{len(sizes)} shards: {sum(sizes)} bytes", flush=True)
        found = run([wa, "duplicates", folder, f"--min-len={MIN_LEN}", "--keep-first", *shared])
    if found.splitlines() != planted:
        wrong = sorted(set(found.splitlines()) ^ set(planted))
        sys.exit(f"the spans are not the planted ones: {len(wrong)} differ, such as {wrong[:5]}")
    print(f"exactly the {len(planted)} planted spans were found")


if __name__ == "__main__":
    main(*sys.argv[1:])
