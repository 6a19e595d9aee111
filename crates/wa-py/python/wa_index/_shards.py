"""A folder of shards."""

import os
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import Any, Self, Unpack

from . import _native
from ._options import ReadOptions, StrPath, checked, checked_size, paths
from ._searchable import Searchable
from ._warnings import warn


class Shards(Searchable):
    """A collection that is cut into several indexes, in the folder that `wa` reads.

    It answers as one index of the same input would. Opening maps every shard, and `preload`
    reads and verifies them instead. It pickles as its path.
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
        **options: Unpack[ReadOptions],
    ) -> Self:
        """Index `files` into `folder`, one shard at a time.

        A shard ends with the document that brings it to `shard_size` symbols. With `append`,
        the folder's shards stay; otherwise `files` must include their inputs, and replace them.
        After an interruption, the same call resumes.
        """
        listed, given = paths(files), checked(options, ReadOptions)
        size = checked_size(shard_size)
        with closing(_native.Writer(listed, given, folder, append)) as writer:
            shards, messages = _native.build_shards(listed, given, folder, append, size)
            for message in dict.fromkeys(messages):
                warn(message)
            writer.commit(shards)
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

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[Any, ...]]:
        return type(self), (self._path,)

    def __repr__(self) -> str:
        return f"<wa_index.Shards of {self._corpus.summary()} in {self._path!r}>"
