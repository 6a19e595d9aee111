"""Builds and searches shards on your own Dask cluster. It needs the extra `wa-index[dask]`.

The inputs and the folder must have the same paths on every worker. A task gets a path and keeps
no state, so Dask may run it anywhere, and again if its worker dies.
"""

import os
from bisect import bisect_right
from collections.abc import Callable, Iterable
from itertools import pairwise
from tempfile import TemporaryDirectory
from typing import Any, Unpack

import numpy as np

try:
    from distributed import Client, Future
except ImportError as error:
    raise ImportError("wa_index.dask needs Dask: pip install 'wa-index[dask]'") from error

from . import _native
from ._dedup import DedupOptions, DedupReport, job
from ._matching import PART
from ._options import ReadOptions, StrPath, checked, paths
from ._search import Answer, Terms, columns
from ._searchable import SPAN, Queries
from ._shards import Built, Plan, Shards
from ._symbols import Ints, Patterns, Symbols, symbols
from ._warnings import warn

__all__ = ["ClusterShards", "build", "dedup"]

#: The most queries in one task, so that a few shards can keep many workers busy.
_QUERIES_A_TASK = 1 << 18
#: The fewest tasks that share the buckets of `duplicates`, for the same reason.
_COMPARING_TASKS = 32


def build(
    client: Client,
    files: Iterable[StrPath | Iterable[StrPath]],
    folder: StrPath,
    *,
    shard_size: int | None = None,
    append: bool = False,
    replace: bool = False,
    **options: Unpack[ReadOptions],
) -> "ClusterShards":
    """Index `files` into `folder`, with a task for each, as `Shards.build` does in one process.

    A file gives one shard, or several with `shard_size`. Put small files into lists: each list
    is one task, and its files share shards. This process holds the folder's lock meanwhile.
    """
    each = [files] if isinstance(files, str | os.PathLike) else files
    groups = [paths(group) for group in each]
    given = checked(options, ReadOptions)
    plan = Plan(folder, shard_size, append, replace, given, base=os.getcwd())

    def on_each(task: Callable[[Plan, list[str]], object], groups: list[list[str]]) -> Any:
        return _gather(client, [_submit(client, task, plan, group) for group in groups])

    def checked_and_built() -> Any:
        # A pipe can be read only once.
        plain = [group for group in groups if all(map(os.path.isfile, group))]
        if len(plain) > 1 and "alphabet" not in given:
            _check_alphabets(plain, on_each(_check, plain))
        return on_each(_build, groups)

    plan.carry_out(paths(file for group in groups for file in group), checked_and_built)
    return ClusterShards(client, folder)


def dedup(
    client: Client,
    files: StrPath | Iterable[StrPath],
    output: StrPath,
    min_len: int,
    **options: Unpack[DedupOptions],
) -> DedupReport:
    """Do as `wa_index.dedup` does, with shards that the workers build and compare.

    Those lie in `temp_dir`, or else beside `output`, until this process has written the output.
    """
    listed = paths(files)
    cutting = job(listed, output, min_len, options)
    reading: Any = {key: it for key, it in options.items() if key in ReadOptions.__annotations__}
    reading["format"] = cutting.check()
    place = options.get("temp_dir") or os.path.dirname(os.path.abspath(output))
    with TemporaryDirectory(prefix=".wa-dedup-", dir=place) as folder:
        shards = build(client, listed, folder, shard_size=options.get("shard_size"), **reading)
        limit = {name: reading[name] for name in ["max_memory"] if reading.get(name)}
        spans = shards._duplicates(min_len, True, limit)
        return DedupReport(*cutting.write(shards._corpus, spans))


class ClusterShards(Shards):
    """`Shards` whose queries run on the workers of `client`, with the same results.

    A query has a task for each shard, and `duplicates` about three. This process reads only
    names, and the text of the regions that are asked for.
    """

    def __init__(self, client: Client, folder: StrPath) -> None:
        super().__init__(folder)
        self._client = client

    @classmethod
    def build(cls, *arguments: Any, **options: Any) -> Any:
        """Refuse: `wa_index.dask.build` takes the client."""
        raise TypeError("call wa_index.dask.build(client, files, folder)")

    def __reduce__(self) -> tuple[Callable[..., Shards], tuple[str], bytes]:
        return Shards, (self.path,), self._stamp()

    def _answer(self, answer: Answer, queries: Queries, chosen: Terms) -> Ints:
        _native.Search(self._corpus, chosen, False).check(queries)
        documents, shards = self._corpus.document_starts(), range(self.shard_count)
        for key, firsts in [("document", documents), ("record", self._corpus.record_starts())]:
            if key in chosen:
                home = bisect_right(firsts, chosen[key]) - 1
                shards = range(home, home + 1)
                chosen = {**chosen, key: chosen[key] - firsts[home]}
        parts = self._spread(queries, shards, _search, answer, chosen)
        if answer == "counts":
            sums = [_submit(self._client, _add, *shares) for shares in parts.values()]
            return np.concatenate(_gather(self._client, sums))
        starts = self._corpus.record_starts() if answer == "hits" else documents
        if answer == "next_symbols":
            starts = [0] * self.shard_count
        # With a limit, a shard's hits have their ranks too.
        names, rows, homes = columns(answer, chosen), [], []
        width = len(names) + ("limit" in chosen)
        for first, shares in _gather(self._client, parts).items():
            for shard, cells in zip(shards, shares, strict=True):
                rows.append(
                    cells.reshape(-1, width) + np.pad([first, starts[shard]], (0, width - 2))
                )
                homes.append(np.full(len(rows[-1]), shard))
        joined: Ints = np.concatenate(rows)
        if answer == "next_symbols":
            pairs, which = np.unique(joined[:, :2], axis=0, return_inverse=True)
            counts = np.zeros(len(pairs), np.int64)
            np.add.at(counts, which.ravel(), joined[:, 2])
            joined = np.column_stack([pairs, counts])
        if "limit" in chosen:
            scores = [joined[:, -2]] if "mismatches" in chosen else []
            best = np.lexsort([joined[:, -1], np.concatenate(homes), *scores, joined[:, 0]])
            earlier = np.arange(len(best)) - np.searchsorted(joined[best, 0], joined[best, 0])
            joined = joined[np.sort(best[earlier < chosen["limit"]])]
        return joined[np.argsort(joined[:, 0], kind="stable"), : len(names)].flatten()

    def _duplicates(self, min_len: int, keep_first: bool, options: dict[str, Any]) -> Ints:
        if "temp_dir" not in options and not os.access(self.path, os.W_OK):
            warn(f"{self.path} is read-only, so this process works alone; give a shared temp_dir=")
            return super()._duplicates(min_len, keep_first, options)
        shards = [(number, self.path, shard) for number, shard in enumerate(self._corpus.shards())]
        parent = os.path.abspath(options.get("temp_dir", self.path))
        plan, rounds, buckets = _native.plan_shuffle(self._corpus, min_len, keep_first, options)
        count = min(buckets, max(len(shards), _COMPARING_TASKS))
        shares = list(pairwise(buckets * number // count for number in range(count + 1)))
        with TemporaryDirectory(prefix=".wa-", dir=parent, ignore_cleanup_errors=True) as scratch:

            def step(task: Callable[..., object], each: Iterable[tuple[object, ...]]) -> Any:
                tasks = [_submit(self._client, task, plan, scratch, *share) for share in each]
                return _gather(self._client, tasks)

            for number in range(rounds):
                _native.Steps(plan, scratch).check_disk(number)
                step(_scatter, ((number, *shard) for shard in shards))
                step(_compare, ((number, *share) for share in shares))
            each = zip(self._corpus.record_starts(), step(_spans, shards), strict=False)
        rows = [cells.reshape(-1, len(SPAN)) + np.array([first, 0, 0]) for first, cells in each]
        return np.concatenate(rows).ravel()

    def _remote(self, min_len: int) -> Callable[[Patterns], Ints]:
        def shared_parts(strings: Patterns) -> Ints:
            parts = self._spread(strings, range(self.shard_count), _shared_parts, min_len)
            rows = [
                cells.reshape(-1, len(PART)) + np.array([first, 0, 0, 0, shard, 0])
                for first, shares in _gather(self._client, parts).items()
                for shard, cells in enumerate(shares)
            ]
            return _native.merged_parts(np.concatenate(rows).ravel(), len(strings[1]))

        return shared_parts

    def _spread(
        self, queries: Queries, shards: range, task: Callable[..., Ints], *arguments: object
    ) -> dict[int, list["Future[Any]"]]:
        """Start `task` on `shards` for each part of `queries`, listed by its first query."""
        text, ends = queries if len(queries) == 2 else self._corpus.spell(queries)
        starts, parts = np.concatenate([[0], ends]), {}
        for first in range(0, max(len(ends), 1), _QUERIES_A_TASK):
            last = min(first + _QUERIES_A_TASK, len(ends))
            part = (text[starts[first] : starts[last]], ends[first:last] - starts[first])
            # A task's result can be made again if its worker dies; scattered data cannot.
            shared = _submit(self._client, _pair, *part)
            parts[first] = [
                _submit(self._client, task, self.path, shard, shared, *arguments)
                for shard in self._corpus.shards()[shards.start : shards.stop]
            ]
        return parts


def _submit(client: Client, task: Callable[..., object], *arguments: object) -> "Future[Any]":
    # Not pure: the files behind the same paths may have changed since an earlier call.
    return client.submit(task, *arguments, pure=False)


def _gather(client: Client, futures: Any) -> Any:
    try:
        return client.gather(futures)
    except BaseException:
        # A traceback would keep the futures, and so the other tasks, alive.
        client.cancel(futures)
        raise


def _check(plan: Plan, files: list[str]) -> str | None:
    return plan.of(files).check()


def _check_alphabets(groups: list[list[str]], alphabets: list[str | None]) -> None:
    each = zip(alphabets, groups, strict=True)
    holders = {it: f"{group[0]} holds {it}" for it, group in each if it is not None}
    if len(holders) > 1:
        advice = "to index them together, give alphabet="
        if "tokens" in holders:
            advice = "they cannot be indexed together"
        raise ValueError(f"{' but '.join(holders.values())}; {advice}")


def _build(plan: Plan, files: list[str]) -> Built:
    return plan.of(files).shards()


def _pair(text: Symbols, ends: Ints) -> Patterns:
    return text, ends


def _aligned(patterns: Patterns) -> Patterns:
    """Arrays that Dask has sent lie anywhere in its buffers."""
    text, ends = patterns
    return symbols(text), np.require(ends, np.int64, ["C", "A"])


def _add(*counts: Ints) -> Ints:
    return sum(counts[1:], counts[0])


def _shared_parts(folder: str, shard: str, strings: Patterns, min_len: int) -> Ints:
    return _native.shared_parts(_native.open_shard(folder, shard), _aligned(strings), min_len)


def _search(folder: str, shard: str, patterns: Patterns, answer: Answer, chosen: Terms) -> Ints:
    search = _native.Search(_native.open_shard(folder, shard), chosen, True)
    cells: Ints = getattr(search, answer)(_aligned(patterns))
    return cells


def _scatter(plan: str, scratch: str, round_: int, number: int, folder: str, shard: str) -> None:
    _native.Steps(plan, scratch).scatter(round_, number, _native.open_shard(folder, shard))


def _compare(plan: str, scratch: str, round_: int, first: int, end: int) -> None:
    _native.Steps(plan, scratch).compare(round_, first, end)


def _spans(plan: str, scratch: str, number: int, folder: str, shard: str) -> Ints:
    return _native.Steps(plan, scratch).spans(number, _native.open_shard(folder, shard))
