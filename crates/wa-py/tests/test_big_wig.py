"""The program's bigWig, read back by a library that shares no code with its writer."""

import random

import numpy as np
import pybigtools
import pytest


@pytest.mark.parametrize("command", [["unique"], ["mappability", "-k", 6]])
def test_big_wig_holds_the_bed_graph_at_every_zoom(wa, tmp_path, command):
    rng = random.Random(21)
    # More records, and more blocks, than one node of either tree holds.
    lengths = {f"r{number}": 9000 if number == 7 else 40 for number in range(300)}
    with open(tmp_path / "in.fa", "w") as fasta:
        for name, length in lengths.items():
            bases = "".join(rng.choices("ACGTN", [30, 20, 20, 30, 1], k=length))
            fasta.write(f">{name}\n{bases}\n")
    expected = {name: np.full(length, np.nan) for name, length in lengths.items()}
    for name, start, end, value in wa(*command, tmp_path / "in.fa"):
        expected[name][int(start) : int(end)] = float(value)
    wa(*command, tmp_path / "in.fa", "-o", tmp_path / "out.bw")

    track = pybigtools.open(str(tmp_path / "out.bw"))
    assert track.chroms() == lengths
    assert len(track.zooms()) >= 3
    for name, values in expected.items():
        found = np.full(len(values), np.nan)
        for start, end, value in track.records(name):
            found[start:end] = value
        np.testing.assert_allclose(found, values, rtol=1e-5)
        for width in track.zooms():
            bins = [values[start : start + width] for start in range(0, len(values), width)]
            bins = [it[~np.isnan(it)] for it in bins if not np.isnan(it).all()]
            keys = ["bases_covered", "min_val", "max_val", "sum", "sum_squares"]
            np.testing.assert_allclose(
                [[summary[key] for key in keys] for *_, summary in track.zoom_records(width, name)],
                [[len(it), it.min(), it.max(), it.sum(), (it**2).sum()] for it in bins],
                rtol=1e-4,
            )
    whole, summary = np.concatenate(list(expected.values())), track.info()["summary"]
    assert summary["basesCovered"] == np.count_nonzero(~np.isnan(whole))
    assert [summary["min"], summary["max"], summary["sum"]] == pytest.approx(
        [np.nanmin(whole), np.nanmax(whole), np.nansum(whole)], rel=1e-4
    )
