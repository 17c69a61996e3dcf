"""Browsers refuse a WOFF2 file that unpacks to over 100 times its size."""

import shutil
import subprocess

import pytest
from fontTools.ttLib import TTFont
from support.fields import drop_glyph_names
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz, ots_complaints
from support.woff2 import compress


@pytest.fixture
def sparse_subset(vmetrics):
    """Ten letters among 25,000 glyph IDs, after `fix`."""
    empty = {f"g{number}": Glyph(width=0, box=None) for number in range(25000)}
    font = make_font(glyphs=empty | cjk_letters(count=10), vertical=False)
    vmetrics("fix", compress(drop_glyph_names(font)), "-o", "out.woff2")
    return "out.woff2"


def test_ots_and_fonttools_accept_it(vmetrics, sparse_subset):
    assert not ots_complaints(sparse_subset)
    assert TTFont(sparse_subset)["vmtx"]["uni4E00"] == (1000, 80)
    assert "unchanged" in vmetrics("fix", sparse_subset, "--in-place").out


@pytest.mark.skipif(not shutil.which("woff2_decompress"), reason="woff2 is not installed")
def test_googles_decoder_accepts_it(sparse_subset):
    subprocess.run(["woff2_decompress", sparse_subset], check=True, capture_output=True)
    assert harfbuzz("out.ttf")["uni4E00"] == (1000, 880)
