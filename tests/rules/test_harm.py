"""Defaults and rebasing that once made text look worse."""

from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz, shape, vmtx

JAMO = {"l": Glyph(0x1100), "v": Glyph(0x1161, width=0, box=(-900, 0, -100, 800))}
VERT = "feature vert { pos v <500 1000 0 -1000>; } vert;"


def test_jamo_that_gpos_shortens_ends_with_advance_0(compiled):
    path = compiled(JAMO, features=VERT)
    assert vmtx(path)["v"][0] == 1000
    assert shape(path, "\u1100\u1161") == [("l", 1000), ("v", 0)]


def test_reset_keeps_the_pen_from_running_backwards(vmetrics):
    vmetrics("fix", make_font(glyphs=JAMO, features=VERT), "-o", "out", "--reset")
    assert shape("out", "\u1100\u1161") == [("l", 1000), ("v", 0)]


def test_rotated_form_is_centred_in_a_long_cell(compiled):
    glyphs = {
        "dash": Glyph(0x2E3A, width=2000, box=(72, 350, 1928, 410)),
        "dash.rot": Glyph(box=(470, -548, 530, 1308)),
    }
    path = compiled(glyphs, features="feature vrt2 { sub dash by dash.rot; } vrt2;")
    assert harfbuzz(path)["dash.rot"] == (2000, 1380)


def test_rebase_leaves_letters_that_the_em_box_would_not_hold(vmetrics):
    glyphs = cjk_letters(box=(100, -190, 900, 950), height=1362, origin=1069)
    font = make_font(glyphs=glyphs, typo=(1069, -293))
    run = vmetrics("fix", font, "--in-place", "--rebase", "--em-box", "880,-120")
    assert "nothing was rebased" in run.err
    assert harfbuzz(font)["uni4E00"] == (1362, 1069)


cells = st.tuples(st.sampled_from([1000, 1120, 500]), st.sampled_from([820, 880, 940, 1000, 1060]))


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(cells, min_size=1, max_size=5),
    st.sampled_from([(940, -180), (1000, -120), (820, -300)]),
)
def test_second_rebase_changes_nothing(vmetrics, values, typo):
    glyphs = {f"g{n}": Glyph(0x61 + n, height=h, origin=o) for n, (h, o) in enumerate(values)}
    vmetrics("fix", make_font(glyphs=glyphs, typo=typo), "-o", "once", "--rebase")
    vmetrics("fix", "once", "-o", "twice", "--rebase")
    assert Path("once").read_bytes() == Path("twice").read_bytes()
