"""Time the tokens that follow the most frequent ones, beside `tokengrams`, in turns.

python next_symbols.py TEXT

The tokens are the words and signs of TEXT. All but the 65,535 most frequent are one token.
"""

import re
import statistics
import sys
import tempfile
import timeit
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

import wa_index

try:
    from tokengrams import InMemoryIndex  # type: ignore[import-not-found]
except ImportError:
    sys.exit("tokengrams is skipped: it is not installed")

words = re.findall(rb"\w+|\S", Path(sys.argv[1]).read_bytes())
numbers = {word: number for number, (word, _) in enumerate(Counter(words).most_common(65_535))}
tokens = np.array([numbers.get(word, 65_535) for word in words], np.uint16)
with tempfile.TemporaryDirectory() as folder:
    tokens.tofile(f"{folder}/tokens")
    ours, theirs = wa_index.Index(tokens), InMemoryIndex.from_token_file(f"{folder}/tokens")

for token in (0, 1, 2, 10, 100, 1000):
    asks = [
        partial(ours.next_symbols_pattern, np.array([token])),
        partial(theirs.count_next, [token]),
    ]
    found, expected = (ask() for ask in asks)
    if found.tolist() != [pair for pair in enumerate(expected) if pair[1] > 0]:
        sys.exit(f"the two differ on token {token}")
    rounds = [[timeit.timeit(ask, number=1) for ask in asks] for _ in range(25)]
    own, other = (1e3 * statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"{found['count'].sum()} times, {len(found)} followers: {own:.2f} ms against {other:.2f}")
