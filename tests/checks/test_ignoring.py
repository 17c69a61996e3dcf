"""`check --ignore CODE:WHAT`"""

import pytest
from support.advice import follow, printed_commands
from support.fonts import Glyph, cjk_letters, make_font
from support.judges import harfbuzz
from support.sources import make_designspace


def with_two_high_glyphs():
    high = {"yama": Glyph(0x5C71, origin=1500), "kawa": Glyph(0x5DDD, origin=1500)}
    return make_font(glyphs=cjk_letters(count=30) | high)


@pytest.mark.parametrize("what", ["山", "U+5C71", "u+5c71", "yama", "gid31"])
def test_one_glyph_is_left_out(findings, what):
    found = findings(with_two_high_glyphs(), "--ignore", f"outside-cell:{what}")
    assert [glyph["name"] for glyph in found["outside-cell"]["glyphs"]] == ["kawa"]


def test_finding_goes_with_its_last_glyph(vmetrics):
    check = ["check", with_two_high_glyphs(), "--strict", "--ignore"]
    vmetrics(*check, "outside-cell:山,outside-cell:kawa")
    vmetrics(*check, "outside-cell:山,overlap:kawa", status=1)


def test_no_advice_changes_an_ignored_glyph(vmetrics, findings):
    font, flags = with_two_high_glyphs(), ["--ignore", "outside-cell:山"]
    assert not printed_commands(vmetrics("check", font, *flags).out)
    follow(vmetrics, findings(font, *flags)["outside-cell"])
    assert (harfbuzz(font)["yama"], harfbuzz(font)["kawa"]) == ((1000, 1500), (1000, 880))


@pytest.mark.parametrize("what", ["「", "U+300C", "opening"])
def test_one_form_is_left_out(vmetrics, findings, what):
    brackets = {
        "opening": Glyph(0x300C, box=(650, 250, 950, 850)),
        "closing": Glyph(0x300D, box=(50, -90, 350, 510)),
    }
    font, ignore = make_font(glyphs=cjk_letters() | brackets), f"--ignore=vertical-forms:{what}"
    assert findings(font)["vertical-forms"]["characters"] == "「」"
    left = findings(font, ignore)["vertical-forms"]
    assert left["characters"] == "」"
    assert "「" not in left["message"]
    vmetrics("check", font, "--strict", ignore, "--ignore=vertical-forms:」")


def test_fault_of_another_glyph_at_another_master_is_not_hidden(findings):
    def master(high):
        own = {"yama": Glyph(0x5C71), "kawa": Glyph(0x5DDD)}
        own[high].origin = 1500
        return {"glyphs": cjk_letters(count=30) | own}

    source = make_designspace(master("yama"), master("kawa"))
    found = findings(source, "--ignore", "outside-cell:yama")["outside-cell"]
    assert [glyph["name"] for glyph in found["glyphs"]] == ["kawa"]
    assert "wght=900" in found["locations"]


@pytest.mark.parametrize("entry", ["nonesuch:a", "overlap:", "overlap:U+"])
def test_bad_entry_is_refused(vmetrics, entry):
    assert "ignore" in vmetrics("check", make_font(), "--ignore", entry, status=2).err
