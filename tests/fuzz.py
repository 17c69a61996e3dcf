"""Mutate inputs to our parsers; anything but a result or a VMetricsError is a fault.

Run it for longer with `python tests/fuzz.py ROUNDS [SEED]`. It caps its own memory, and each
round's processor time.
"""

import random
import resource
import signal
import sys
import tempfile
import warnings
from contextlib import chdir, suppress
from dataclasses import replace
from pathlib import Path

from fontTools.ttLib import TTCollection, TTFont
from support.fonts import Glyph, arch, letters, make_font, raw_tables
from support.phantoms import our_point_counts
from support.sources import VHEA_KEYS, fontmake, make_designspace, make_ufo
from support.woff2 import compress

from vmetrics_build import Options, VMetricsError
from vmetrics_build.checks.run import Checker
from vmetrics_build.compiled.containers.container import unpack
from vmetrics_build.compiled.containers.sfnt import Sfnt, write_sfnt
from vmetrics_build.compiled.containers.woff2_file import decode_woff2_file, encode_woff2_file
from vmetrics_build.forms.findings import FORM_CHECKS
from vmetrics_build.forms.steps import FORM_STEPS
from vmetrics_build.pipeline.fix import fix_container, read_container
from vmetrics_build.pipeline.request import Request
from vmetrics_build.rules.diagnosis import diagnose
from vmetrics_build.sources.features.blocks import read_overrides
from vmetrics_build.sources.ufo.glifs import scan_ufo
from vmetrics_build.tables.gvar import decode_phantom_deltas

MEMORY_BYTES = 4 << 30
ROUND_SECONDS = 20

LAYOUT = """
feature vrt2 { sub a by b; } vrt2;
table GDEF { GlyphClassDef [a], , [c], ; } GDEF;
table BASE { HorizAxis.BaseTagList ideo romn; HorizAxis.BaseScriptList hani ideo -120 0; } BASE;
"""
FEATURES = f"""{LAYOUT} include(other.fea); anon x {{
  y }} x;
table OS/2 {{ TypoAscender 880; Vendor "X"; }} OS/2; # comment
table vmtx {{ VertOriginY a 830; VertAdvanceY \\12 900; }} vmtx;
table vhea {{ VertTypoLineGap -20; }} vhea;
""".encode()
SNIPPETS = [
    b"\0",
    b"\xff\xff",
    b"\x7f\xff",
    b"\x80\0",
    b"\0\1",
    b"{",
    b"}",
    b";",
    b"\\",
    b"-",
    b"<",
    b"9" * 400,
]


def mutate(data, generator):
    data = bytearray(data)
    for _ in range(generator.choice([1, 1, 2, 5])):
        at, snippet = generator.randrange(len(data) + 1), generator.choice(SNIPPETS)
        match generator.randrange(6):
            case 0 | 1:
                data[at : at + 1] = generator.randbytes(1)
            case 2 | 3:
                data[at : at + len(snippet)] = snippet
            case 4:
                data[at:at] = snippet
            case _:
                del data[at : at + generator.choice([1, 2, 8, len(data)])]
    return bytes(data)


def sample_fonts():
    glyphs = letters(b=Glyph(0x62, origin=850, height=500), space=Glyph(0x20000, box=None))
    paths = [
        make_font("f.ttf", glyphs | {"d": Glyph(component="b")}, features=LAYOUT),
        make_font("f.otf", glyphs | {"d": Glyph(draw=arch)}, features=LAYOUT),
    ]
    masters = (
        {"glyphs": letters(a=Glyph(0x61, height=h, origin=h - 100)), **VHEA_KEYS}
        for h in (900, 990)
    )
    source = make_designspace(*masters)
    for output in ("variable", "variable-cff2"):
        fontmake(source, "-o", output, "--output-path", output, "--verbose", "ERROR")
    return [*paths, Path("variable"), Path("variable-cff2")]


def fix_and_verify(data, generator):
    options = generator.choice(
        [Options(), Options(), Options(reset=True), Options(horizontal=True)]
    )
    pack, reports = fix_container(unpack(data), Request(options).plan, options, FORM_STEPS)
    [list(found.glyphs) for report in reports for found in report.repaired]
    fixed = b"".join(pack()) if pack else data
    try:
        errors = [
            found.code
            for font in read_container(unpack(fixed))
            for found in Checker(FORM_CHECKS).run(diagnose(font.face), font)
            if found.level == "error"
        ]
        again = fix_container(unpack(fixed), Request(options).plan, options, FORM_STEPS)[0]
    except VMetricsError as error:
        raise AssertionError("we cannot read our own output") from error
    assert not errors, errors
    assert again is None, "a second fix changed the font"


def targets():
    paths = sample_fonts()
    fonts = [(path.read_bytes()[:4], raw_tables(path)) for path in paths]
    collection = TTCollection()
    collection.fonts = [TTFont(paths[0]), TTFont(paths[0])]
    collection.save("f.ttc")
    files = [paths[0].read_bytes(), Path("f.ttc").read_bytes()]
    for flavor in ("woff", "woff2"):
        font = TTFont(paths[0])
        font.flavor = flavor
        font.save("web")
        files.append(Path("web").read_bytes())
    ufo = make_ufo(glyphs=letters(a=Glyph(0x61, height=900, origin=830)))
    glif = (ufo / "glyphs/a.glif").read_bytes()
    Path("other.fea").write_text("table vhea { CaretOffset 1; } vhea;", "utf-8")

    def tables(generator):
        version, font = generator.choice(fonts)
        tag = generator.choice(sorted(font.keys() - {"name", "STAT"}))
        changed = font | {tag: mutate(font[tag], generator)}
        if generator.random() < 0.3:
            changed.pop(generator.choice(["VVAR", "VORG", "vmtx", "vhea"]), None)
        changed["head"] = changed["head"].ljust(12, b"\0")
        fix_and_verify(b"".join(write_sfnt(Sfnt(version, changed))), generator)

    def containers(generator):
        data = generator.choice(files)
        fix_and_verify(mutate(data[:300], generator) + data[300:], generator)

    woff2 = decode_woff2_file(compress(paths[0], ("glyf", "loca", "hmtx")).read_bytes())

    def transforms(generator):
        """Mutate before compressing, or Brotli would refuse nearly every mutation."""
        tag = generator.choice(["glyf", "glyf", "glyf", "hmtx", "head", "hhea", "maxp"])
        data = mutate(woff2.tables[tag].data, generator)
        changed = woff2.tables | {tag: woff2.tables[tag]._replace(data=data)}
        fix_and_verify(encode_woff2_file(replace(woff2, tables=changed)), generator)

    variable = TTFont("variable")
    gvar, point_counts = variable.reader["gvar"], our_point_counts(variable)

    def phantoms(generator):
        decode_phantom_deltas(mutate(gvar, generator), point_counts)

    def glifs(generator):
        (ufo / "glyphs/a.glif").write_bytes(mutate(glif, generator))
        scan_ufo(ufo)

    def features(generator):
        Path("o.fea").write_bytes(mutate(FEATURES, generator))
        read_overrides(Path("o.fea"))

    return [tables, containers, transforms, phantoms, glifs, features]


def main(rounds, seed=0):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    warnings.simplefilter("error", RuntimeWarning)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for target in targets():
            accepted = 0
            for number in range(seed, seed + rounds):
                signal.setitimer(signal.ITIMER_VIRTUAL, ROUND_SECONDS)  # which kills the process
                try:
                    with suppress(VMetricsError):
                        target(random.Random(number))
                        accepted += 1
                except Exception as error:
                    error.add_note(f"{target.__name__}: repeat with `fuzz.py 1 {number}`")
                    raise
            print(f"{target.__name__}: {accepted} accepted, {rounds - accepted} refused")
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
