"""Two tables of one face never share bytes, even if they are equal. Browsers refuse that."""

from pathlib import Path

import pytest
from fontTools.ttLib import TTCollection, TTFont
from support.fonts import Glyph, cjk_letters, make_font, raw_tables, replace_tables
from support.judges import ots_complaints
from support.sanitizer import Sanitizer
from support.sources import make_designspace

from vmetrics_build.compiled.containers import container

SQUARE = {".notdef": Glyph(box=(80, 0, 900, 800))} | cjk_letters(box=(80, 0, 900, 800))


def with_long_hmtx(path):
    """Its bearings are 80 from the left and from the top, so a short hmtx equals its vmtx."""
    font = make_font(path, SQUARE, vertical=False)
    hhea = raw_tables(font)["hhea"][:-2] + len(SQUARE).to_bytes(2)
    return replace_tables(font, {"hhea": hhea, "hmtx": bytes.fromhex("03e80050") * len(SQUARE)})


def offsets(path, tag):
    return [face.reader.tables[tag].offset for face in TTCollection(path).fonts]


def test_hmtx_that_equals_vmtx(vmetrics, kind):
    vmetrics("fix", with_long_hmtx(f"font.{kind}"), "-o", "out", "--horizontal")
    assert raw_tables("out")["hmtx"] == raw_tables("out")["vmtx"]
    assert not ots_complaints("out")


def test_faces_still_share_each_of_the_two(vmetrics):
    collection = TTCollection()
    collection.fonts = [TTFont(with_long_hmtx("font.ttf")) for _ in range(2)]
    collection.save("font.ttc")
    vmetrics("fix", "font.ttc", "-o", "out", "--horizontal")
    assert len({*offsets("out", "hmtx")}) == len({*offsets("out", "vmtx")}) == 1
    assert offsets("out", "hmtx") != offsets("out", "vmtx")
    assert not ots_complaints("out")


def test_family_in_which_no_width_or_height_varies(vmetrics):
    def master(weight):
        bar = Glyph(0x30FC, box=(100, 380 - weight, 900, 380 + weight))
        return {"glyphs": cjk_letters() | {"uni30FC": bar}}

    source = make_designspace(master(20), master(50))
    vmetrics("build", source, "-o", "variable", "--vertical-forms", "--output-path", "out.ttf")
    assert {"HVAR", "VVAR"} <= raw_tables("out.ttf").keys()
    assert not ots_complaints("out.ttf")


class TestTheSanitizerOfAllTests:
    def test_sees_a_font_that_packing_spoiled(self, sanitizer):
        font = container.open_container(make_font())
        font.pack([{**font.fonts[0].tables, "hhea": b"short"}])
        (fault,) = sanitizer.take_packing_faults()
        assert "hhea" in fault

    @pytest.mark.saves_rejected_font
    def test_sees_a_saved_font_unless_it_was_an_input(self, tmp_path_factory, monkeypatch):
        own = Sanitizer(tmp_path_factory.mktemp("own"))
        own.watch(monkeypatch)
        font = replace_tables(make_font(), {"hhea": b"short"})
        assert len(own.faults_in(Path())) == 1
        container.open_container(font)
        assert not own.faults_in(Path())
