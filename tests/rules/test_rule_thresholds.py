"""Fonts on each side of the rules' thresholds and guards."""

import pytest
from support.fonts import Glyph, cjk_letters, letters, make_font, resave, strip_vertical
from support.judges import baselines, harfbuzz
from support.sources import VHEA_KEYS, fontmake, make_designspace, make_glyphs_file

from vmetrics_build.compiled.containers.container import open_container
from vmetrics_build.pipeline.fix import read_container
from vmetrics_build.rules.defaults import depends_on_ink

INK = (50, -70, 950, 830)
LETTERS = cjk_letters(box=INK)
LOOSE = (940, -180)  # sTypo lines around the em-box 880/-120


@pytest.fixture
def fixed(vmetrics):
    def fix(glyphs, *options, vertical=False, **font):
        vmetrics("fix", make_font(glyphs=glyphs, vertical=vertical, **font), "-o", "out", *options)
        return harfbuzz("out")

    return fix


@pytest.fixture
def built(vmetrics):
    def build(source, *options):
        vmetrics("build", source, "-o", "ttf", "--output-path", "out", *options)
        return harfbuzz("out")

    return build


class TestEmBox:
    def test_tall_letters_get_a_twentieth_of_room(self, fixed):
        assert fixed(cjk_letters(box=(0, -300, 1000, 1100)))["uni4E00"] == (1470, 1135)

    @pytest.mark.parametrize(("width", "right_edge"), [(900, None), (899, 899)])
    def test_letters_set_the_width_if_it_is_a_tenth_off(self, fixed, width, right_edge):
        fixed(cjk_letters(width=width, box=(50, -70, 850, 830)), "--base")
        assert baselines("out")[1].get("idtp") == right_edge

    def test_character_face_without_letters(self, fixed):
        fixed(letters(), "--base")
        faces = [(axis["icfb"], axis["icft"]) for axis in baselines("out")]
        assert faces == [(-70, 830), (50, 950)]

    @pytest.mark.parametrize(
        ("em", "typo", "ideo", "top"),
        [
            (2048, (1802, -246), -133, 1802),  # the descender of an em of 1024, within 1%
            (2048, (1802, -246), -134, 1914),
            (2048, (1900, -246), -120, 1928),  # sTypo is no em-box, so it proves nothing
            (1112, (979, -133), -120, 979),  # the em is over a tenth away from 1000
            (1111, (978, -133), -120, 991),
        ],
    )
    def test_base_for_another_em(self, fixed, em, typo, ideo, top):
        table = f"HorizAxis.BaseTagList ideo; HorizAxis.BaseScriptList hani ideo {ideo};"
        glyphs = cjk_letters(width=em, box=(50, round(-0.06 * em), em - 50, round(0.82 * em)))
        values = fixed(glyphs, em=em, typo=typo, features=f"table BASE {{ {table} }} BASE;")
        assert values["uni4E00"] == (em, top)

    @pytest.mark.parametrize(("count", "stays"), [(6, True), (7, False)])
    def test_vertical_forms_decide_only_if_most_letters_have_one(self, fixed, count, stays):
        names = list(LETTERS)[:count]
        forms = {f"{name}.v": Glyph(box=(50, -270, 950, 630)) for name in names}
        rule = f"sub [{' '.join(names)}] by [{' '.join(forms)}];"
        values = fixed(LETTERS | forms, features=f"feature vert {{ {rule} }} vert;")
        assert (values["uni4E0B"] == (1000, 880)) == stays


class TestDefaults:
    def test_marks_and_blocks_stay_far_from_their_cells(self, fixed):
        high = (100, 1000, 900, 1200)
        glyphs = {
            "mark": Glyph(0x301, width=0, box=high),
            "block": Glyph(ord("▔"), box=high),
            "other": Glyph(ord("※"), box=high),
        }
        values = fixed(LETTERS | glyphs)
        assert [values[name][1] for name in glyphs] == [880, 880, 1600]

    @pytest.mark.parametrize(
        ("ink", "rule", "is_loaded"),
        [
            ((0, 930), "", False),
            ((0, 931), "", True),
            ((-170, 930), "", False),
            ((0, 800), "feature vrt2 { sub uni4E00 by other; } vrt2;", True),
        ],
    )
    def test_outlines_that_a_source_must_load(self, ink, rule, is_loaded):
        other = Glyph(box=(100, ink[0], 900, ink[1]))
        font = make_font(glyphs=LETTERS | {"other": other}, features=rule)
        glyphs = read_container(open_container(font))[0].face.glyphs
        assert depends_on_ink(glyphs, 1000)[-1] == is_loaded

    @pytest.mark.parametrize(("width", "origin"), [(980, 750), (979, 880)])
    @pytest.mark.parametrize("character", "㎏Ω")
    def test_latin_is_full_width_within_two_percent(self, fixed, character, width, origin):
        glyph = Glyph(ord(character), width=width, box=(100, -200, 900, 700))
        assert fixed(LETTERS | {"it": glyph}, "--center-latin")["it"] == (1000, origin)


class TestRebasing:
    @pytest.mark.parametrize(("top", "origin"), [(880, 940), (800, 880)])
    def test_centred_latin_is_on_the_ascender_by_chance(self, fixed, top, origin):
        glyphs = LETTERS | {"A": Glyph(ord("Ａ"), box=(100, 0, 900, top), origin=940)}
        assert fixed(glyphs, "--rebase", vertical=True, typo=LOOSE)["A"] == (1000, origin)

    @pytest.mark.parametrize(
        ("height", "options", "hangs"),
        [(1050, [], True), (1048, [], False), (1050, ["--em-box", "880,-120"], False)],
    )
    def test_letters_with_a_height_hang_from_the_ascender(self, built, height, options, hangs):
        source = make_glyphs_file(LOOSE, cjk_letters(box=INK, height=height))
        assert (built(source, *options)["uni4E00"] == (height, 940)) == hangs

    @pytest.mark.parametrize(("options", "advance"), [([], 1800), (["--em-box", "1200,200"], 1000)])
    def test_tall_alphabet_keeps_its_cells_unless_the_user_chooses(self, built, options, advance):
        # One height of its own makes glyphsLib fill in the others.
        glyphs = cjk_letters("a", box=(50, 0, 950, 1350)) | {"gap": Glyph(box=None, height=500)}
        source = make_glyphs_file((1400, -400), glyphs)
        assert built(source, *options)["uni0061"][0] == advance

    def test_sparse_layer(self, vmetrics):
        filled_in = {"box": INK, "height": 1120, "origin": 940}
        master = {"glyphs": cjk_letters(**filled_in), "typo": LOOSE}
        source = make_designspace(master | {"layer": {"uni4E00": Glyph(**filled_in)}}, master)
        vmetrics("build", source, "-o", "variable", "--output-path", "out", "--rebase")
        assert harfbuzz("out", wght=500)["uni4E00"] == (1000, 880)


class TestVariableFonts:
    def compiled(self, light, bold):
        source = make_designspace({"glyphs": light, **VHEA_KEYS}, {"glyphs": bold, **VHEA_KEYS})
        fontmake(source, "-o", "variable", "--output-path", "vf")
        return "vf"

    @pytest.mark.parametrize(("count", "status"), [(100, 0), (99, 2)])
    def test_one_glyph_in_a_hundred_may_have_stray_deltas(self, vmetrics, count, status):
        others = {f"g{n}": Glyph() for n in range(count - 2)}
        font = self.compiled(*(others | {"a": Glyph(origin=origin)} for origin in (880, 900)))
        vmetrics("fix", strip_vertical(font), "--in-place", status=status)

    @pytest.mark.parametrize(("bold_height", "is_reported"), [(1000, False), (1100, True)])
    def test_composite_that_differs_only_in_a_master(self, findings, bold_height, is_reported):
        def master(height):
            return {"a": Glyph(0x61, height=1000), "b": Glyph(0x62, component="a", height=height)}

        def set_flag(font):
            font["glyf"]["b"].components[0].flags |= 0x0200

        font = resave(self.compiled(master(1000), master(bold_height)), set_flag)
        assert ("use-my-metrics" in findings(font)) == is_reported
