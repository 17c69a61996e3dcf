"""Random sources for `add-forms`, and the judge of what their compilers make of the result."""

import itertools
import os
import random
import subprocess
import sys
from pathlib import Path

import ufoLib2
from fontmake.errors import FontmakeError

from .fonts import Glyph
from .forms import Reader
from .sources import fontmake, make_designspace, make_ufo
from .writing import LETTERS, MARKS, as_glyphs, is_only_inserted, output_kind, punctuation, snapshot

RULE = "sub corner by corner.vert;"
NAMED_IN_CODE = {
    "corner.vert": Glyph(box=(320, -70, 950, 230)),
    "long.ss01": Glyph(box=(200, 300, 800, 400)),
    "A": Glyph(ord("A"), 600, (20, 0, 580, 700)),
    "V": Glyph(ord("V"), 640, (20, 0, 620, 700)),
    "parenleft": Glyph(ord("("), 300, (80, -200, 260, 800)),
}
DEVANAGARI = {"ka": Glyph(0x915, 700), "iMatra": Glyph(0x93F, 250, (20, 0, 600, 900))}
RULES = {
    "vert": [RULE],
    "vrt2": [RULE],
    "ss01": ["sub long by long.ss01;"],
    "pwid": ["sub paren by parenleft;"],
    "ccmp": ["sub uni4E00 by uni4E01;"],
    "locl": ["sub uni4E04 by uni4E05;"],
    "liga": ["sub A A by V;"],
    "kern": ["pos uni4E02 uni4E03 -50;", "pos A V -60;"],
    "palt": ["pos corner <-400 0 -400 0>;"],
    "vhal": ["pos corner.vert <0 450 0 -450>;"],
}
SYSTEMS = {
    "DFLT": ["JAN", "ZHT"],
    "hang": ["KOH"],
    "hani": ["ZHS", "ZHH"],
    "kana": ["JAN"],
    "latn": ["TRK"],
}
TEXTS = ["「ー（」。：“", "一丂七丄丆万", "AVAA(", "A\u0301っ\u3099", "あの", "कि"]
LANGUAGES = "und", "ja", "ko", "zh-Hans", "zh-Hant", "zh-HK", "zh-MO"
STYLES = [
    (script, language, features)
    for script in (None, "Hani", "Hira", "Hang", "Latn")
    for language in (*LANGUAGES, "tr")
    for features in ({}, {"ss01": True, "pwid": True, "palt": True})
]


def random_source(chance):
    """A UFO, a designspace or a Glyphs source, with random glyphs, code, kerning and anchors."""
    kind = chance.choice(["ufo", "ufo", "ufo", "designspace", "glyphs"])
    extra = dict(NAMED_IN_CODE)
    extra |= dict.fromkeys(chance.sample(["close", "wave", "comma", "tsu"], chance.randint(0, 3)))
    for glyphs, likelihood in ((MARKS | LETTERS, 0.7), (DEVANAGARI, 0.15)):
        extra |= glyphs if chance.random() < likelihood else {}
    if chance.random() < 0.4:
        has_anchors = chance.random() < 0.5
        anchors = {"_top": (-300, 560)} if has_anchors else None
        extra["acutecomb"] = Glyph(0x301, 0, (-400, 560, -200, 700), anchors=anchors)
        extra["voiced"] = Glyph(0x3099, 0, (-200, 700, -50, 830), anchors=anchors)
        if has_anchors:
            extra["A"] = Glyph(ord("A"), 600, (20, 0, 580, 700), anchors={"top": (300, 740)})
    code = random_code(chance, has_gdef=kind != "glyphs", may_include=kind != "glyphs")
    light = {"glyphs": punctuation(**extra), "features": code, "postscriptFontName": "Test"}
    if kind == "ufo":
        source = make_ufo("Test.ufo", **light)
    else:
        bold_code = code if kind == "glyphs" or chance.random() < 0.7 else ""
        bold = {"glyphs": punctuation(60, 1040, **extra), "features": bold_code}
        if chance.random() < 0.5:
            light["layer"] = {name: punctuation(55, 1020)[name] for name in ("long", "stop")}
        source = make_designspace(light, bold)
    pairs = [pair for pair in [("A", "V"), ("uni4E06", "uni4E07")] if chance.random() < 0.4]
    for path in sorted(Path().glob("*.ufo")):
        ufo = ufoLib2.Font.open(path)
        ufo.kerning.update(dict.fromkeys(pairs, chance.randint(-90, -20)))
        ufo.save()
    if kind == "glyphs":
        return as_glyphs(source, chance.choice([2, 3]), package=False)
    return source


def random_code(chance, *, has_gdef, may_include):
    """Feature code with some of the ways in which people scope, order and lay out their rules."""
    statements = []
    for script, languages in SYSTEMS.items():
        if chance.random() < (0.7 if script == "DFLT" else 0.4):
            some = [language for language in languages if chance.random() < 0.3]
            statements += [f"languagesystem {script} {tag};" for tag in ("dflt", *some)]
    if has_gdef and chance.random() < 0.3:
        bases = chance.choice(["[corner long A V]", "@Bases"])
        statements += ["@Bases = [corner long A V];", "table GDEF {"]
        statements += [f"GlyphClassDef {bases}, , , ;", "} GDEF;"]
    shares_lookup = chance.random() < 0.3
    if shares_lookup:
        statements += ["lookup forms {", RULE, "} forms;"]
    for tag in chance.sample(sorted(RULES), chance.randint(0, 6)):
        body = RULES[tag]
        if shares_lookup and body == [RULE]:
            body = ["lookup forms;"]
        elif chance.random() < 0.5:
            statements += [f"lookup {tag}_1 {{", *body, f"}} {tag}_1;"]
            body = [f"lookup {tag}_1;"]
        if chance.random() < 0.4:
            body = list(_in_some_systems(chance, body))
        if may_include and chance.random() < 0.2:
            Path(f"{tag}.fea").write_text("\n".join(body) + chance.choice(["", "\n"]))
            body = [f"include({tag}.fea);"]
        statements += [f"feature {tag} {{", *body, f"}} {tag};"]
    return chance.choice(["\n", "\r\n", " ", " # {;\n\t"] if may_include else ["\n"]).join(
        statements
    )


def _in_some_systems(chance, body):
    for script in sorted(chance.sample(sorted(SYSTEMS), chance.randint(1, 3))):
        yield f"script {script};"
        language = chance.choice(SYSTEMS[script])
        yield from chance.choice(
            [
                body,
                ["language dflt;", *body],
                [*body, f"language {language};"],
                [f"language {language};", *body],
                [*body, f"language {language} exclude_dflt;"],
            ]
        )


def compile_with(compiler, source):
    """A reader of the font that a stock compiler makes, or None if the compiler fails."""
    Path("out").mkdir(exist_ok=True)
    font = Path("out/stock.otf" if compiler == "makeotf" else "out/stock.ttf")
    font.unlink(missing_ok=True)
    if compiler == "fontmake":
        arguments = "-o", output_kind(source), "--output-path", font, "--no-production-names"
        try:
            fontmake(source, *arguments, "--verbose", "CRITICAL")
        except (SystemExit, FontmakeError):
            return None
        return font
    if compiler == "makeotf":  # which takes the characters from a list of its own
        rows = [".notdef .notdef"]
        for glyph in ufoLib2.Font.open(source):
            code = f"uni{glyph.unicode:04X}" if glyph.unicode else ""
            rows.append(f"{glyph.name} {glyph.name} {code}")
        Path("out/names").write_text("\n".join(rows) + "\n")
    commands = {
        "fontc": ["fontc", source, "-o", font, "--no-production-names", "--build-dir", "out/build"],
        "makeotf": ["makeotf", "-f", source, "-o", font, "-nS", "-ga", "-gf", "out/names"],
    }
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    run = subprocess.run(commands[compiler], capture_output=True, env=os.environ | {"PATH": path})
    return None if run.returncode else font


def columns_of(font):
    """The glyphs of some punctuation in a column, in each language."""
    reader = Reader(font)
    return {language: reader.names("「ー（。：“", language=language) for language in LANGUAGES}


def lines_of(font, is_variable):
    """The name and the position of each glyph, in all the horizontal texts and styles."""
    lines = {}
    for location in [{"wght": 100}, {"wght": 900}] if is_variable else [{}]:
        reader = Reader(font, **location)
        has_glyph = set(map(chr, reader.face.unicodes)).__contains__
        texts = ["".join(filter(has_glyph, text)) for text in TEXTS]
        for text, (script, language, features) in itertools.product(filter(None, texts), STYLES):
            shaped = reader.shape(text, "ltr", script, language, **features)
            lines[text, script, language, *features, *location.values()] = [
                (reader.font.glyph_to_string(info.codepoint), *position.position)
                for info, position in shaped
            ]
    return lines


def add_forms_to_random_source(vmetrics, seed, compilers):
    """Run `add-forms`, and return the run. What compiled before must compile to the same lines."""
    chance = random.Random(seed)
    source = random_source(chance)
    is_variable = source.suffix != ".ufo"
    before = {
        compiler: lines_of(font, is_variable)
        for compiler in compilers
        if not (compiler == "makeotf" and is_variable) and (font := compile_with(compiler, source))
    }
    options = chance.choice([[], ["--all"], ["--all"], ["--punctuation-spacing"]])
    options += "--language", chance.choice(["ja", "ko", "zh-Hans", "zh-Hant"])
    files = snapshot()
    run = vmetrics("add-forms", source, "--in-place", *options, status=None)
    if run.status:
        assert (run.status, snapshot()) == (2, files)
        return run
    assert is_only_inserted(files, snapshot())
    assert "nothing to add" in vmetrics("add-forms", source, "--dry-run", *options).out
    columns = {}
    for compiler, lines in before.items():
        font = compile_with(compiler, source)
        assert font, f"{compiler} no longer builds the source"
        now = lines_of(font, is_variable)
        if compiler != "makeotf" or not _has_kerning_or_anchors(source):
            for key, line in lines.items():
                assert now[key] == line, (compiler, key, line, now[key])
        columns[compiler] = columns_of(font)
    for compiler, found in columns.items():
        for language, names in columns.get("fontmake", {}).items():
            assert found[language] == names, (compiler, language, names, found[language])
    return run


def _has_kerning_or_anchors(path):
    """makeotf ignores both, so its GPOS then lacks the scripts that the new spacing is for."""
    ufo = ufoLib2.Font.open(path)
    return bool(ufo.kerning) or any(glyph.anchors for glyph in ufo)
