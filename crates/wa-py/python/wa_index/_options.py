"""The keywords that say how input becomes an index."""

import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias, TypedDict

StrPath: TypeAlias = str | os.PathLike[str]


class Resources(TypedDict, total=False):
    """What work may use. Each keyword means what the flag of `wa` does."""

    max_memory: int | str
    temp_dir: StrPath


class BuildOptions(Resources, total=False):
    """How records are indexed. Each keyword means what the flag of `wa index` does."""

    alphabet: Literal["bytes", "dna", "protein"]
    keep_case: bool
    forward_only: bool
    engine: Literal["anchored", "compact"]


class ReadOptions(BuildOptions, total=False):
    """How files are read and indexed. Each keyword means what the flag of `wa index` does."""

    format: str
    field: str
    name_field: str
    skip_bad: bool
    separator: int
    raw: bool
    documents: Literal["records", "files"]


def checked(options: Mapping[str, object], kind: type) -> dict[str, object]:
    """Refuse the keywords that `kind` lacks, and drop those that are `None`."""
    for name in options:
        if name not in kind.__annotations__:
            known = ", ".join(kind.__annotations__)
            raise TypeError(f"unexpected keyword argument {name!r}; the options are {known}")
    return {name: value for name, value in options.items() if value is not None}


def paths(files: StrPath | Iterable[StrPath]) -> list[str]:
    """Turn one path or several into a list."""
    if isinstance(files, str | os.PathLike):
        return [os.fspath(files)]
    listed = [os.fspath(file) for file in files]
    if not listed:
        raise ValueError("no files are given")
    return listed
