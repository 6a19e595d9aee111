"""Finds any substring of a text in its suffix tree in constant time.

>>> import wa_index
>>> index = wa_index.Index(b"mississippi")
>>> index.count(1, 5)
2
>>> index.count([0, 1, 1], [1, 2, 5])
array([1, 4, 2])

`Index` is one index, and `Shards` a folder of several that answer as one. `wa_index.dask`
spreads the work on shards over a cluster.
"""

from ._dedup import DedupOptions, DedupReport, dedup
from ._index import Index, Locus
from ._matching import OverlapReport, PatternFileOptions
from ._native import __version__, set_threads
from ._options import BuildOptions, ReadOptions
from ._regions import ByNumber
from ._search import PatternOptions, SearchOptions
from ._searchable import Searchable
from ._shards import Shards
from ._symbols import code_points

__all__ = [
    "BuildOptions",
    "ByNumber",
    "DedupOptions",
    "DedupReport",
    "Index",
    "Locus",
    "OverlapReport",
    "PatternFileOptions",
    "PatternOptions",
    "ReadOptions",
    "SearchOptions",
    "Searchable",
    "Shards",
    "__version__",
    "code_points",
    "dedup",
    "set_threads",
]
