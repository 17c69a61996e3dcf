"""`check` and `show` judge what `build` would make of a source."""

import re
import shlex
import shutil
from pathlib import Path

import glyphsLib
import openstep_plist
import pytest
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.boundsPen import BoundsPen
from fontTools.pens.pointPen import PointToSegmentPen
from fontTools.ttLib import TTFont
from hypothesis import given
from hypothesis import strategies as st
from support.fonts import Glyph, arch, cjk_letters, letters, make_font
from support.sources import EXAMPLE, make_designspace, make_glyphs_file, make_ufo
from support.writing import as_glyphs

from vmetrics_build import Options, check
from vmetrics_build.compiled.names import as_ttfont
from vmetrics_build.forms.steps import FORM_STEPS
from vmetrics_build.pipeline.from_source import build_source
from vmetrics_build.sources.quick_build.boxes import ink_box

BRACKET = {"corner": Glyph(0x300C, box=(650, 250, 950, 850))}
RAISED = {
    "com.github.googlei18n.ufo2ft.filters": [{"name": "transformations", "kwargs": {"OffsetY": 40}}]
}


def faulty(origin=1500, height=998):
    """Boxed letters and drawn ones, with a fault of each kind that a source can have."""
    return (
        cjk_letters(count=30)
        | BRACKET
        | {
            "uni5C71": Glyph(0x5C71, origin=origin),
            "uni5DDD": Glyph(0x5DDD, height=height),
            "uni4EBA": Glyph(0x4EBA, draw=arch),
            "uni4EBA.alt": Glyph(draw=arch),
            "uni5165": Glyph(0x5165, component="uni4E01", shift=30),
            "uni516B": Glyph(0x516B, box=None),
        }
    )


def glyphs_source(version, suffix=".glyphs"):
    font = glyphsLib.GSFont(str(make_glyphs_file((880, -120), faulty(origin=-700))))
    font.format_version = version
    font.save("Test.glyphs")
    if suffix == ".glyphs":
        return Path("Test.glyphs")
    folder, text = Path("Test.glyphspackage"), Path("Test.glyphs").read_text("utf-8")
    (folder / "glyphs").mkdir(parents=True)
    data = openstep_plist.loads(text, use_numbers=True)
    for glyph in data.pop("glyphs"):
        (folder / "glyphs" / f"{glyph['glyphname']}.glyph").write_text(openstep_plist.dumps(glyph))
    (folder / "fontinfo.plist").write_text(openstep_plist.dumps(data))
    (folder / "order.plist").write_text(openstep_plist.dumps(list(faulty())))
    return folder


def family():
    light = {"glyphs": faulty(), "layer": {"uni5C71": Glyph(0x5C71, origin=1300)}}
    return make_designspace(light, {"glyphs": faulty(origin=900, height=1100)})


SOURCES = {
    "ufo": (lambda: make_ufo(glyphs=faulty()), "otf"),
    "ufoz": (lambda: make_ufo("Test.ufoz", faulty()), "otf"),
    "table vmtx": (
        lambda: make_ufo(
            glyphs=faulty(), features="table vmtx { VertOriginY uni4E02 1600; } vmtx;"
        ),
        "ttf",
    ),
    "filters": (lambda: make_ufo(glyphs=faulty(), lib=RAISED), "otf"),
    "designspace": (family, "variable"),
    "glyphs 2": (lambda: glyphs_source(2), "otf"),
    "glyphs 3": (lambda: glyphs_source(3), "otf"),
    "package": (lambda: glyphs_source(3, ".glyphspackage"), "otf"),
}


def faces_without_advice(vmetrics, *arguments):
    (file,) = vmetrics("check", *arguments, "--json", status=None).json["files"]
    assert file["error"] is None
    for face in file["faces"]:
        for finding in face["findings"]:
            del finding["command"], finding["advice"]
    return file["faces"]


@pytest.mark.parametrize("flags", [[], ["--vertical-forms", "--base"]], ids=["plain", "forms"])
@pytest.mark.parametrize("name", SOURCES)
def test_findings_and_values_are_those_of_the_built_font(vmetrics, name, flags):
    make, output = SOURCES[name]
    source = make()
    vmetrics(
        "build", source, "-o", output, "--output-path", "built", "--no-production-names", *flags
    )
    faces = faces_without_advice(vmetrics, source, *flags)
    assert faces == faces_without_advice(vmetrics, "built")
    codes = {finding["code"] for finding in faces[0]["findings"]}
    assert "outside-cell" in codes
    assert ("vertical-forms" in codes) == (not flags)

    for place in ["wght=100", "wght=500", "wght=700"] if output == "variable" else [None]:
        show = ["--format", "json", *(["--location", place] if place else [])]
        ours, built = vmetrics("show", source, *show, *flags), vmetrics("show", "built", *show)
        assert ours.json["base"] == built.json["base"]
        for glyph, expected in zip(ours.json["glyphs"], built.json["glyphs"], strict=True):
            assert glyph == pytest.approx(expected, abs=3)
            assert (glyph["advance"], glyph["origin"]) == (expected["advance"], expected["origin"])


@pytest.mark.parametrize("glyph", ["uni4EBA", "uni4EBA.alt"])
@pytest.mark.parametrize("name", ["ufo", "glyphs 3"])
def test_only_the_letters_of_the_text_are_drawn(name, glyph):
    def points(text):
        (font,) = build_source(source, Options(), FORM_STEPS, text=text).fonts
        return len(as_ttfont(font.tables)["glyf"][glyph].coordinates)

    source = SOURCES[name][0]()
    assert points("") == 4 < points("人")


def test_outlines_of_the_sources_stay_the_designers():
    (source,) = build_source(SOURCES["filters"][0](), Options(), FORM_STEPS, text="人").sources
    points = source.outlines(["uni4EBA"])["uni4EBA"].contours[0].points
    assert {(point.y, point.type) for point in points} == {(0, "curve"), (0, "line"), (403, None)}


def test_marks_are_attached_as_in_the_built_font(vmetrics):
    source = make_ufo(glyphs=faulty() | {"uni3099": Glyph(0x3099, width=0)})
    ufo = ufoLib2.Font.open(source)
    ufo["uni4E00"].appendAnchor({"name": "top", "x": 700, "y": 600})
    ufo["uni3099"].appendAnchor({"name": "_top", "x": 0, "y": 0})
    ufo.save()
    vmetrics("build", source, "-o", "ttf", "--output-path", "built.ttf")
    (font,) = build_source(source, Options(), FORM_STEPS).fonts
    built = TTFont("built.ttf")
    assert all(bytes(font.tables[tag]) == built.reader[tag] for tag in ("GDEF", "GPOS"))


def test_contour_without_area_leaves_hhea_right(findings):
    assert not findings(make_ufo(glyphs=letters(dot=Glyph(0x2E, box=(0, 0, 0, 0)))))


def test_names_are_the_sources_own(vmetrics):
    lib = {"public.postscriptNames": {"corner": "uni300C"}, "public.skipExportGlyphs": ["c"]}
    source = make_ufo(glyphs=letters(**BRACKET, あ=Glyph(0x3042, origin=850)), lib=lib)
    glyphs = vmetrics("show", source, "--format", "json").json["glyphs"]
    assert [glyph["name"] for glyph in glyphs] == [".notdef", "a", "b", "corner", "gid4"]
    assert glyphs[-1]["origin"] == 850


@pytest.mark.parametrize("name", ["ufo", "glyphs 3", "designspace"])
def test_printed_command_builds_a_font_without_those_findings(vmetrics, findings, name):
    source = SOURCES[name][0]()
    report = vmetrics("check", source, "--no-vorg", "--language", "ja").out
    assert "vmetrics fix" not in report
    (command,) = re.findall(r"(?m)^  The \w+ command for this file: vmetrics (build .*)$", report)
    assert "--no-vorg --language ja" in command or "--language ja --no-vorg" in command
    vmetrics(*shlex.split(command), "--output-dir", "out")
    curable = {code for code, finding in findings(source).items() if finding["command"]}
    assert "vertical-forms" in curable
    assert not curable & findings(next(Path("out").glob("*.ttf"))).keys()


def test_settings_and_the_lib_say_how_a_source_is_built(vmetrics):
    entry = {"namespace": "vmetrics_build", "name": "VerticalMetrics", "kwargs": {"base": True}}
    source = make_ufo(glyphs=faulty(), lib={"com.github.googlei18n.ufo2ft.filters": [entry]})
    Path("vmetrics.toml").write_text("vertical-forms = true\naccept = ['outside-cell']")
    found = vmetrics("check", source).out
    assert "warning vertical-forms" not in found
    assert "warning outside-cell" not in found
    assert "warning vertical-forms" in vmetrics("check", source, "--no-vertical-forms").out
    assert re.search(r"BASE +horizontal .*ideo -120", vmetrics("show", source).out)
    assert "BASE" not in vmetrics("show", source, "--no-base").out


@pytest.mark.parametrize("command", ["check", "show"])
def test_option_for_sources_is_refused_for_a_font(vmetrics, command):
    assert "only with a source" in vmetrics(command, make_font(), "--base", status=2).err


def test_python_check_takes_a_source():
    source = make_ufo(glyphs=letters(**BRACKET))
    assert [finding.code for finding in check(source)] == ["vertical-forms"]
    assert check(str(source), options=Options(vertical_forms=True)) == []


def test_fonts_and_sources_are_checked_together(vmetrics):
    sources = [make_ufo(f"{number}.ufo", letters(**BRACKET)) for number in range(5)]
    font = make_font(glyphs=letters(**BRACKET))
    commands = re.findall(r"(?m)^  vmetrics (.*)", vmetrics("check", *sources, font).out)
    assert commands == [
        "build 0.ufo 1.ufo 2.ufo 3.ufo 4.ufo --vertical-forms",
        "fix font.ttf --in-place --vertical-forms",
    ]


def origins_by_face(vmetrics, source):
    show = ["show", source, "--glyphs", "a", "--format", "json", "--face"]
    vmetrics(*show, 2, status=2)
    return [vmetrics(*show, face).json["glyphs"][0]["origin"] for face in (0, 1)]


def test_masters_that_do_not_interpolate_are_faces(vmetrics):
    light, bold = Glyph(0x61, origin=850), Glyph(0x61, origin=900, draw=arch)
    source = make_designspace({"glyphs": letters(a=light)}, {"glyphs": letters(a=bold)})
    assert origins_by_face(vmetrics, source) == [850, 900]
    assert "each master is a face" in vmetrics("check", source).err


def test_each_value_of_a_discrete_axis_is_a_face(vmetrics):
    document = DesignSpaceDocument()
    document.addAxisDescriptor(name="Weight", tag="wght", minimum=100, default=100, maximum=900)
    document.addAxisDescriptor(name="Italic", tag="ital", values=[0, 1], default=0)
    for italic, weight in [(0, 100), (0, 900), (1, 100), (1, 900)]:
        ufo = make_ufo(f"{italic}-{weight}.ufo", letters(a=Glyph(0x61, origin=850 + 50 * italic)))
        location = {"Weight": weight, "Italic": italic}
        document.addSourceDescriptor(filename=ufo.name, location=location)
    document.write("Test.designspace")
    assert origins_by_face(vmetrics, "Test.designspace") == [850, 900]


def test_source_is_not_changed_and_nothing_is_written(vmetrics):
    def files():
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    shutil.copytree(EXAMPLE.parent, "example")
    before = files()
    assert ": OK" in vmetrics("check", Path("example", EXAMPLE.name), "--strict").out
    assert files() == before


def with_broken_glif():
    make_ufo(glyphs=faulty())
    Path("Test.ufo/glyphs/uni5C_71.glif").write_text("<glyph")
    return "Test.ufo"


def holding(name, text):
    Path(name).write_text(text)
    return name


def without_a_master():
    source = family()
    shutil.rmtree("Bold.ufo")
    return source


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: "gone.ufo", "gone.ufo: no such source"),
        (without_a_master, "Bold.ufo: no such source"),
        (with_broken_glif, "uni5C71"),
        (lambda: holding("A.glyphs", "{ glyphs = ("), "A.glyphs: cannot be read as a source"),
        (lambda: holding("A.designspace", "<designspace/>"), "A.designspace"),
        (lambda: make_ufo(features="feature vert { sub a by gone; } vert;"), "gone"),
    ],
)
def test_bad_source_gets_an_error_that_names_the_cause(vmetrics, make, cause):
    source = make()
    for command in ("check", "show"):
        assert cause in vmetrics(command, source, status=2).err


def test_fix_refuses_a_source(vmetrics):
    assert "vmetrics build" in vmetrics("fix", make_ufo(), "-o", "out", status=2).err


POINTS = st.tuples(st.integers(-500, 1500), st.integers(-500, 1500))
SEGMENTS = st.tuples(
    st.sampled_from([("line", 0), ("qcurve", 1), ("curve", 2)]), POINTS, POINTS, POINTS
)


@given(st.lists(st.lists(SEGMENTS, min_size=2, max_size=5), min_size=1, max_size=3))
def test_box_is_the_one_that_fonttools_finds(drawing):
    contours = [
        [
            node
            for (kind, handles), end, *others in segments
            for node in [*((*point, None) for point in others[:handles]), (*end, kind)]
        ]
        for segments in drawing
    ]
    bounds = BoundsPen(None)
    pen = PointToSegmentPen(bounds)
    for contour in contours:
        pen.beginPath()
        for x, y, kind in contour:
            pen.addPoint((x, y), kind)
        pen.endPath()
    nodes = [[(x, y, (kind or "o")[0]) for x, y, kind in contour] for contour in contours]
    assert ink_box(nodes) == pytest.approx(bounds.bounds)


SOURCE_COMMANDS = [
    "check {}",
    "add-forms {} --dry-run",
    "fix font.ttf --dry-run --source {}",
    "build {} -o ttf",
]


@pytest.mark.parametrize("command", SOURCE_COMMANDS)
def test_features_over_the_limit(vmetrics, monkeypatch, command):
    monkeypatch.setattr("vmetrics_build.model.limits.FEATURE_BYTES", 100)
    make_font()
    source = make_ufo(features="# a comment\n" * 10)
    error = vmetrics(*command.format(source).split(), status=2).err
    assert "features.fea: is larger than the limit" in error


@pytest.mark.parametrize("command", SOURCE_COMMANDS)
@pytest.mark.parametrize("package", [False, True])
def test_glyphs_format_4(vmetrics, command, package):
    make_font()
    source = as_glyphs(make_designspace({}, {}), package=package)
    file = source / "fontinfo.plist" if package else source
    text = re.sub(r'(formatVersion"? = )3', r"\g<1>4", file.read_text("utf-8"))
    file.write_text(text, "utf-8")
    error = vmetrics(*command.format(source).split(), status=2).err
    assert "version 4 of the Glyphs format" in error
