"""A folder of shards."""

import hashlib
import operator
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, Unpack

from . import _native
from ._options import ReadOptions, StrPath, checked, paths
from ._searchable import Searchable
from ._warnings import warn

#: The descriptions of some new shards, and the warnings about their inputs.
Built = tuple[list[str], list[str]]

#: The locks that this process holds. A forked child closes its copies, so each ends with its owner.
_writers: set[_native.Writer] = set()


def _close_writers() -> None:
    while _writers:
        _writers.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_writers)


@dataclass
class Plan:
    """How files become shards, as plain data that means the same to any process."""

    folder: StrPath
    shard_size: int | None
    append: bool
    replace: bool
    options: dict[str, Any]
    #: Where relative paths start, if the plan travels.
    base: str = ""

    def __post_init__(self) -> None:
        if self.shard_size is not None and operator.index(self.shard_size) < 1:
            raise ValueError("shard_size must be at least 1")

    def of(self, files: list[str]) -> _native.Build:
        """Apply the plan to `files`."""
        options = dict(self.options)
        if "temp_dir" in options:
            options["temp_dir"] = Path(self.base, options["temp_dir"])
        found = [os.path.join(self.base, file) for file in files]
        folder = os.path.join(self.base, self.folder)
        return _native.Build(
            found, files, options, folder, self.shard_size, self.append, self.replace
        )

    def carry_out(self, files: list[str], build: Callable[[], list[Built]]) -> None:
        """Hold the folder's lock while `build` makes the shards of all `files`, and commit them."""
        writer = self.of(files).lock()
        try:
            _writers.add(writer)
            built = build()
            for message in dict.fromkeys(message for _, messages in built for message in messages):
                warn(message)
            writer.commit([shard for shards, _ in built for shard in shards])
        finally:
            writer.close()
            _writers.discard(writer)


class Shards(Searchable):
    """A collection that is cut into several indexes, in the folder that `wa` reads.

    It answers as one index of the same input would. Opening maps every shard, and `preload`
    reads and verifies them instead. It goes on answering from the shards that it opened, whatever
    is appended later. It pickles as its path, and unpickles only while the folder is unchanged.
    """

    def __init__(self, folder: StrPath, *, preload: bool = False) -> None:
        self._path = os.path.abspath(folder)
        self._corpus = _native.open_shards(self._path, preload)

    @classmethod
    def build(
        cls,
        files: StrPath | Iterable[StrPath],
        folder: StrPath,
        *,
        shard_size: int | None = None,
        append: bool = False,
        replace: bool = False,
        **options: Unpack[ReadOptions],
    ) -> Self:
        """Index `files` into `folder`, one shard at a time.

        A shard ends with the document that brings it to `shard_size` symbols. With `append`,
        the folder's shards stay; otherwise `files` must have all the text that they hold, unless
        `replace` says to drop it. After an interruption, the same call resumes.
        """
        listed = paths(files)
        plan = Plan(folder, shard_size, append, replace, checked(options, ReadOptions))
        plan.carry_out(listed, lambda: [plan.of(listed).shards()])
        return cls(folder)

    def verify(self) -> None:
        """Check every byte, and raise an `OSError` that names the shard if one has changed."""
        _native.verify_shards(self._path)

    @property
    def path(self) -> str:
        """The folder."""
        return self._path

    @property
    def shard_count(self) -> int:
        """The number of shards."""
        return len(self._corpus.shards())

    def __reduce__(self) -> tuple[Callable[..., "Shards"], tuple[str], bytes]:
        return type(self), (self._path,), self._stamp()

    def __setstate__(self, stamp: bytes) -> None:
        if stamp != self._stamp():
            raise OSError(f"{self._path} has changed since these shards were opened; open it again")

    def _stamp(self) -> bytes:
        return hashlib.sha256("".join(self._corpus.shards()).encode()).digest()

    def __repr__(self) -> str:
        return f"<wa_index.Shards of {self._corpus.summary()} in {self._path!r}>"
