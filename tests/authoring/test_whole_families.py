"""A family is changed as a whole, so that all of it still builds."""

import shutil
from pathlib import Path

import pytest
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from support.fonts import Glyph
from support.forms import Reader
from support.sources import make_designspace, make_ufo
from support.writing import (
    LETTERS,
    MARKS,
    SENTENCE,
    assert_same_text,
    built,
    compiled,
    family,
    punctuation,
    snapshot,
)

CODE = "languagesystem DFLT dflt;\n"


def forms_in(ufo):
    return {glyph.name for glyph in ufoLib2.Font.open(ufo) if ".vert" in glyph.name}


def code_of(ufo):
    return Path(ufo, "features.fea").read_text("utf-8")


def change_alone(vmetrics, ufo, *options):
    """Give one master its forms, as a run that knows nothing of its family would."""
    vmetrics("add-forms", ufo, "-o", "Alone.ufo", *options)
    shutil.rmtree(ufo)
    Path("Alone.ufo").rename(ufo)


def sharing(path, master, new_master, features="", **changes):
    """Write a designspace that has a master of another one, and a master of its own."""
    make_ufo(new_master, punctuation(90, **changes), features=features)
    document = DesignSpaceDocument()
    document.addAxisDescriptor(name="Weight", tag="wght", minimum=100, default=100, maximum=900)
    for ufo, weight in ((master, 100), (new_master, 900)):
        document.addSourceDescriptor(path=str(Path(ufo).resolve()), location={"Weight": weight})
    Path(path).parent.mkdir(exist_ok=True)
    document.write(path)
    return Path(path)


def test_run_on_one_master_changes_its_family(vmetrics):
    source = family()
    run = vmetrics("add-forms", "Bold.ufo", "--in-place")
    assert "Test.designspace: added 8 glyphs" in run.out
    assert "Test.designspace shares a master with Bold.ufo" in run.err
    assert forms_in("Light.ufo") == forms_in("Bold.ufo")
    vmetrics("add-forms", source, "--check")


@pytest.mark.parametrize("code", ["", CODE])
@pytest.mark.parametrize("master", ["Light.ufo", "Bold.ufo"])
def test_master_gets_the_forms_of_its_sibling(vmetrics, master, code):
    light, bold = (punctuation(weight, **LETTERS, **MARKS) for weight in (0, 60))
    source = make_designspace(
        {"glyphs": light, "features": code}, {"glyphs": bold, "features": code}
    )
    expected = built(vmetrics, source, "--vertical-forms")
    change_alone(vmetrics, master)
    glifs = snapshot(Path(master, "glyphs"))
    vmetrics("add-forms", source, "--in-place")
    assert snapshot(Path(master, "glyphs")) == glifs
    assert forms_in("Light.ufo") == forms_in("Bold.ufo")
    assert_same_text(compiled(vmetrics, source), expected, SENTENCE, weights=[100, 500, 900])
    if code:
        assert not Reader(compiled(vmetrics, "Bold.ufo")).wrong()
        assert code_of("Light.ufo") == code_of("Bold.ufo")  # or fontc refuses the family
    vmetrics("add-forms", source, "--check")


@pytest.mark.parametrize(
    ("master", "options"), [("Light.ufo", []), ("Bold.ufo", []), ("Bold.ufo", ["--all"])]
)
def test_refinement_of_a_sibling_is_added_too(vmetrics, master, options):
    source = family(CODE, dots=Glyph(ord("…"), box=(100, 340, 900, 420)))
    change_alone(vmetrics, master, "--all")
    vmetrics("add-forms", source, "--in-place", *options)
    assert forms_in("Light.ufo") == forms_in("Bold.ufo") > {"dots.vert"}
    for ufo in ("Light.ufo", "Bold.ufo"):
        assert Reader(compiled(vmetrics, ufo)).names("…") == ["dots.vert"]
    assert code_of("Light.ufo") == code_of("Bold.ufo")


def test_master_with_other_features_gains_only_the_rules(vmetrics):
    source = family(CODE)
    change_alone(vmetrics, "Light.ufo")
    for ufo, value in (("Light.ufo", 10), ("Bold.ufo", 20)):
        kerning = f"feature kern {{\n  pos uni4E00 uni4E01 {value};\n}} kern;\n"
        Path(ufo, "features.fea").write_text(code_of(ufo) + kerning)
    vmetrics("add-forms", source, "--in-place")
    assert "uni4E01 20;" in code_of("Bold.ufo")
    assert not Reader(compiled(vmetrics, "Bold.ufo")).wrong()


@pytest.mark.parametrize(("master", "status"), [("Light.ufo", 0), ("Bold.ufo", 2)])
def test_form_that_would_not_interpolate_with_the_designers(vmetrics, master, status):
    source = family()
    change_alone(vmetrics, master)
    font = ufoLib2.Font.open(master)
    points = font["long.vert"].contours[0].points
    points.append(points.pop(0))
    font.save()
    error = vmetrics("add-forms", source, "--in-place", status=status).err
    assert "some masters lack 'long.vert'" in error
    assert "long.vert" not in forms_in("Light.ufo") & forms_in("Bold.ufo")
    assert "--remake ー" in error
    vmetrics("add-forms", source, "--in-place", "--remake", "ー")
    assert forms_in("Light.ufo") == forms_in("Bold.ufo")
    assert not Reader(compiled(vmetrics, source), wght=500).wrong()


@pytest.mark.parametrize("path", ["Other.designspace", "below/Other.designspace"])
def test_designspaces_that_share_masters_change_together(vmetrics, path):
    source, other = family(CODE), sharing(path, "Bold.ufo", "Black.ufo", CODE)
    third = sharing("Third.designspace", "Black.ufo", "Ultra.ufo", CODE)
    make_ufo("Unrelated.ufo", punctuation())
    vmetrics("add-forms", other, "--in-place")
    for designspace in (source, other, third):
        assert not Reader(compiled(vmetrics, designspace), wght=900).wrong()
    assert not forms_in("Unrelated.ufo")
    vmetrics("add-forms", source, "--check")


def test_designspace_with_some_of_the_masters_shares_their_included_file(vmetrics):
    Path("vert.fea").write_text("feature vert {\n  sub uni4E00 by uni4E01;\n} vert;\n")
    source = family("include(vert.fea);\n")
    document = DesignSpaceDocument.fromfile(source)
    del document.sources[1:]
    document.write("Light.designspace")
    vmetrics("add-forms", source, "--in-place")
    assert "sub long by long.vert;" in Path("vert.fea").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"features": "feature vert { sub"}, "both must change or neither"),
        ({"features": "feature vert { sub long by long; } vert;"}, "need different changes"),
    ],
)
def test_designspace_that_cannot_follow_stops_the_run(vmetrics, arguments, cause):
    source = family()
    make_ufo("Black.ufo", punctuation(90), **arguments)
    other = Path("Test.designspace").read_text().replace("Light.ufo", "Black.ufo")
    document = DesignSpaceDocument.fromstring(other)
    document.sources.pop()
    document.write("Other.designspace")
    before = snapshot()
    error = vmetrics("add-forms", source, "--in-place", status=2).err
    assert cause in error
    assert "Other.designspace" in error
    assert snapshot() == before


def test_designspace_that_does_not_build_anyway_is_passed_over(vmetrics):
    source = family()
    sharing("Old.designspace", "Bold.ufo", "Gone.ufo")
    shutil.rmtree("Gone.ufo")
    Path("Damaged.designspace").write_text("<designspace")
    assert "Old" not in vmetrics("add-forms", source, "--in-place").out
