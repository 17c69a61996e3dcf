"""Our own readers on shipped fonts, against fontTools. Run with `make test-corpus`."""

import shutil
import subprocess
from pathlib import Path

import pytest
from support.corpus import installed
from support.judges import ots_complaints, vmtx
from support.woff2 import outlines, stored_tables, unpacked_by_us

pytestmark = pytest.mark.corpus


@pytest.mark.parametrize("name", ["NanumGothicLight.ttf", "NotoSansMongolian-Regular.ttf"])
def test_woff2_from_the_reference_encoder(vmetrics, name):
    font = Path(shutil.copy(installed(name), "font.ttf"))
    subprocess.run(["woff2_compress", font], check=True)
    web_font = font.with_suffix(".woff2")
    assert outlines(unpacked_by_us(web_font)) == outlines(web_font.read_bytes())

    vmetrics("fix", web_font, "-o", "out.woff2")
    vmetrics("fix", font, "-o", "plain.ttf")
    subprocess.run(["woff2_decompress", "out.woff2"], check=True)
    assert vmtx("out.ttf") == vmtx("plain.ttf")
    assert len(stored_tables("out.woff2")["glyf"]) == len(stored_tables(web_font)["glyf"])
    assert ots_complaints("out.woff2") <= ots_complaints(web_font)
