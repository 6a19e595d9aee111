"""The keywords for reading files, and how messages name them."""

import numpy as np
import pytest

from wa_index import Index, Shards


def test_faulty_lines_are_skipped_on_request(tmp_path):
    path = tmp_path / "a--raw.jsonl"
    path.write_text('{"text": "cat"}\n{"text": null}\n{"text": "hat", "score": NaN}\n')
    with pytest.warns(UserWarning, match='a--raw.jsonl looks like.* format="jsonl" decodes'):
        Index.from_file(path)
    with pytest.raises(ValueError, match=r"a--raw\.jsonl: line 2.* skip_bad=True skips"):
        Index.from_file(path, format="jsonl")
    with pytest.warns(UserWarning, match="skipped 1 faulty line"):
        assert Index.from_file(path, format="jsonl", skip_bad=True).record_names == ("1", "3")


def test_a_separator_parts_tokens(tmp_path):
    path = tmp_path / "tokens.npy"
    np.save(path, np.array([5, 6, 0, 0, 6, 5, 6, 0], np.uint16))
    shards = Shards.build(path, tmp_path / "shards", separator=0, shard_size=1)
    for corpus in [Index.from_file(path, separator=0), shards]:
        assert [corpus.extract(name).tolist() for name in "12"] == [[5, 6], [6, 5, 6]]
        assert len(corpus.record_names) == 2
