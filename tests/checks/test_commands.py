"""The commands that `check` prints run as printed, and clear every finding that has a remedy."""

from pathlib import Path

import pytest
from support.advice import printed_commands, run_printed_commands, with_a_remedy
from support.fields import set_fields
from support.fonts import Glyph, cjk_letters, letters, make_font, strip_vertical
from support.judges import harfbuzz
from support.sources import VHEA_KEYS, fontmake, make_designspace

from vmetrics_build.findings import Finding
from vmetrics_build.reporting.commands import Repair


def with_many_faults(path="font.ttf"):
    fallback = {"height": 1120, "origin": 940}
    glyphs = cjk_letters(count=20, **fallback) | {
        "zero": Glyph(0x61, height=0, origin=940),
        "high": Glyph(0x5C71, height=1120, origin=400),
        "stray": Glyph(0x62, height=1119, origin=930),
        "narrow": Glyph(0x63, width=600, component="uni4E00", height=1120, origin=850),
    }
    font = make_font(path, glyphs, typo=(940, -180))
    return set_fields(set_fields(font, "vhea", vertTypoAscender=1500), "hhea", xMaxExtent=7)


def test_one_command_has_every_option(vmetrics, findings):
    font = with_many_faults("-my font.ttf")
    (file,) = vmetrics("check", f"./{font}", "--json", status=1).json["files"]
    (command,) = run_printed_commands(vmetrics, f"./{font}")
    assert printed_commands(f"  {file['fix_command']}") == [command]
    assert {"--rebase", "--reset-header", "--horizontal", "outside-cell"} <= set(command)
    assert not findings(f"./{font}")
    assert {harfbuzz(font)[name] for name in ("uni4E00", "zero", "high", "narrow")} == {(1000, 880)}


def test_any_option_of_a_finding_is_taken():
    found = [Finding("new", "warning", "", "", options) for options in ("--new", "", None, "--new")]
    assert Repair.of(found, None).command(["a"]) == "vmetrics fix a --in-place --new"
    assert Repair.of(found[2:3], None) is None


def test_ignored_finding_adds_no_option(vmetrics):
    (command,) = run_printed_commands(vmetrics, with_many_faults(), "--ignore", "wide-column")
    assert "--reset-header" not in command


def test_letters_that_collide_on_the_fallback_are_rebased(vmetrics, findings):
    glyphs = cjk_letters(box=(50, -70, 950, 830), height=1040, origin=760)
    font = make_font(glyphs=glyphs | {"own": Glyph(0x61, height=900)}, typo=(760, -280))
    assert findings(font)["overlap"]["command"].endswith("--rebase")
    run_printed_commands(vmetrics, font)
    assert (harfbuzz(font)["uni4E00"], harfbuzz(font)["own"]) == ((1000, 880), (900, 880))


class TestAccept:
    def font(self):
        return make_font(glyphs=letters(a=Glyph(0x61, origin=1500), b=Glyph(0x62, height=998)))

    def test_takes_only_the_named_offer(self, vmetrics):
        run = vmetrics("fix", self.font(), "-o", "out", "--accept", "stray-advance")
        assert (harfbuzz("out")["a"], harfbuzz("out")["b"]) == ((1000, 1500), (1000, 880))
        assert "advances   1 from --overrides, 3 kept" in run.out
        assert "origins    4 kept" in run.out

    def test_the_users_overrides_win(self, vmetrics):
        Path("o.fea").write_text("table vmtx { VertAdvanceY b 999; } vmtx;")
        vmetrics("fix", self.font(), "-o", "out", "--accept=stray-advance", "--overrides=o.fea")
        assert harfbuzz("out")["b"] == (999, 880)

    def test_finding_that_offers_nothing_is_an_error(self, vmetrics):
        run = vmetrics("fix", self.font(), "-o", "out", "--accept", "overlap", status=2)
        assert "overlap offers no values" in run.err
        assert not Path("out").exists()


class TestGroupedReport:
    @pytest.fixture(autouse=True)
    def five_bare_fonts(self, in_scratch_folder):
        for number in range(5):
            make_font(f"fonts/{number}.ttf", vertical=False)

    def test_one_command_for_a_folder(self, vmetrics):
        make_font("fonts/sound.ttf")
        assert run_printed_commands(vmetrics, "fonts") == [["fix", "fonts", "--in-place"]]
        assert not run_printed_commands(vmetrics, "fonts")

    def test_no_file_gets_the_options_of_another(self, vmetrics):
        with_many_faults("fonts/sub folder/many.ttf")
        sound = set_fields(
            make_font("fonts/sound.ttf"), "vhea", vertTypoAscender=520, vertTypoDescender=-520
        )
        before = sound.read_bytes()
        assert len(run_printed_commands(vmetrics, "fonts")) == 2
        assert not with_a_remedy(vmetrics, "fonts")
        assert sound.read_bytes() == before

    def test_option_that_all_files_need(self, vmetrics):
        for number in range(6):
            set_fields(make_font(f"fonts/{number}.ttf"), "vhea", vertTypoAscender=1500)
        (command,) = run_printed_commands(vmetrics, "fonts", "--em-box", "880,-120")
        assert command == ["fix", "fonts", "--in-place", "--em-box", "880,-120", "--reset-header"]

    def test_file_that_cannot_be_read_is_left_out(self, vmetrics):
        Path("fonts/empty.ttf").touch()
        run_printed_commands(vmetrics, "fonts")
        assert not with_a_remedy(vmetrics, "fonts")

    def test_font_that_fix_would_refuse_is_left_out(self, vmetrics):
        masters = ({"glyphs": cjk_letters(height=height), **VHEA_KEYS} for height in (1000, 1200))
        fontmake(make_designspace(*masters), "-o", "variable", "--output-path", "vf")
        strip_vertical("vf", "fonts/vf.ttf")
        assert run_printed_commands(vmetrics, "fonts")
        assert not with_a_remedy(vmetrics, "fonts")

    def test_part_of_a_family_keeps_the_em_box_of_the_whole(self, vmetrics):
        common = {"typo": (1200, -334), "family": "Slices", "vertical": False}
        make_font("fonts/han.ttf", cjk_letters(count=30, box=(50, -90, 950, 810)), **common)
        set_fields(make_font("fonts/latin.ttf", **common), "hhea", xMaxExtent=7)
        Path("fonts/empty.ttf").touch()
        run_printed_commands(vmetrics, "fonts")
        assert harfbuzz("fonts/latin.ttf")["a"] == harfbuzz("fonts/han.ttf")["uni4E00"]
