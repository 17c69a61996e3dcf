"""Race vmetrics against its peers on Debian's fonts, and check that the results agree."""

import argparse
import filecmp
import math
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

import uharfbuzz as hb
from families import as_glyphs_source, make_family, with_second_master
from fontTools.ttLib import TTFont
from timing import Command, Timing, race, race_side_by_side

FONTS = Path("/usr/share/fonts")
BIN = Path(sys.executable).parent
PEERS = [sys.executable, Path(__file__).with_name("peers.py")]
VERTICAL = {"vhea", "vmtx", "VORG"}

Row = tuple[str, Timing, Timing]


class Bench:
    def __init__(self, folder: Path, options: argparse.Namespace) -> None:
        self.folder, self.runs, self.slow_runs = folder, options.runs, options.slow_runs
        self.ufo, self.glyphs, self.variable = options.ufo, options.glyphs, options.variable
        self.collection = installed("NotoSansCJK-Regular.ttc")

    @cached_property
    def face(self) -> Path:
        path = self.folder / "face.otf"
        TTFont(self.collection, fontNumber=0, recalcTimestamp=False).save(path)
        return path

    @cached_property
    def lacking_forms(self) -> list[tuple[str, Path]]:
        noto = without_forms(self.face, self.folder / "formless.otf")
        return [("NanumGothic", installed("NanumGothic.ttf")), ("Noto Sans CJK", noto)]

    def fix(self, source: Path, name: str, *options: object, runs: int = 0) -> Command:
        output = self.folder / name
        where = "--output-dir" if source.is_dir() else "-o"
        arguments = [BIN / "vmetrics", "fix", source, "--reset", where, output, *options]
        return Command(arguments, output, runs or self.runs)

    def peer(self, name: str, source: Path, runs: int) -> Command:
        output = self.folder / f"{name}.out"
        return Command([*PEERS, name, source, output], output, runs)

    def recalc(self) -> Iterator[Row]:
        ours = self.fix(self.face, "ours.otf")
        theirs = self.peer("recalc", ours.output, self.slow_runs)
        timings = race(ours, theirs)
        agree(table(ours.output, "vhea") == table(theirs.output, "vhea"), "vhea")
        yield "Noto Sans CJK, one face, against fontTools `vhea.recalc`", *timings

    def tx(self) -> Iterator[Row]:
        ours = self.fix(self.face, "ours.otf")
        theirs = Command([BIN / "tx", "-mtx", self.face], self.folder / "tx", self.runs)
        timings = race(ours, theirs)
        font = TTFont(ours.output)
        tops = [font["VORG"][name] - font["vmtx"][name][1] for name in font.getGlyphOrder()]
        printed = re.findall(r"^glyph\[\d+\].*,([-\d.]+)\}\}$", theirs.stdout.read_text(), re.M)
        pairs = zip(tops, map(float, printed), strict=True)
        agree(all(math.ceil(top - 1 / 32) <= mine <= math.ceil(top) for mine, top in pairs), "yMax")
        yield "The same against AFDKO `tx -mtx`", *timings

    def headers(self) -> Iterator[Row]:
        font = installed("HanaMinB.ttf")
        ours, theirs = self.fix(font, "ours.ttf"), self.peer("headers", font, self.runs)
        timings = race(ours, theirs)
        agree(table(ours.output, "vmtx") == table(theirs.output, "vmtx"), "vmtx")
        agree(table(ours.output, "vhea")[10:18] == table(theirs.output, "vhea")[10:18], "vhea")
        yield "HanaMinB (31 MB) against fontTools reading only glyph headers", *timings

    def faces(self) -> Iterator[Row]:
        one, ten = self.fix(self.face, "one.otf"), self.fix(self.collection, "ten.ttc")
        timings = race(one, ten)
        agree(table(one.output, "vmtx") == table(ten.output, "vmtx"), "vmtx")
        yield "One face against all ten of the collection", *timings

    def jobs(self) -> Iterator[Row]:
        fonts = self.copies(largest_truetype(20), "twenty")
        two, one = self.fix(fonts, "j2", "-j", 2), self.fix(fonts, "j1", "-j", 1)
        timings = race(two, one)
        names = [path.name for path in fonts.iterdir()]
        agree(len(filecmp.cmpfiles(two.output, one.output, names, False)[0]) == 20, "-j")
        yield "The 20 largest TrueType fonts, `-j 2` against `-j 1`", *timings

    def scaling(self) -> Iterator[Row]:
        tenth, whole = (self.subset(step, self.folder / f"{step}.otf") for step in (10, 1))
        timings = race(self.fix(tenth, "tenth.otf"), self.fix(whole, "whole.otf"))
        yield "Noto Sans CJK, 6,500 glyphs against 65,000", *timings
        font = installed("NanumGothic.ttf")
        batches = (self.copies([font] * count, f"in{count}") for count in (20, 200))
        short, long = race(*(self.fix(b, f"{b.name}-out") for b in batches))
        agree(long.megabytes < 1.5 * short.megabytes, "the memory that a worker needs")
        yield "NanumGothic, 20 files against 200", short, long

    def source(self) -> Iterator[Row]:
        if not self.ufo:
            return
        ours, theirs = (
            Command([*PEERS, name, self.ufo], self.folder / name, self.runs)
            for name in ("scan", "ufolib")
        )
        timings = race(ours, theirs)
        agree(filecmp.cmp(ours.stdout, theirs.stdout, False), "heights and origins")
        yield f"Reading {self.ufo.stem}'s heights and origins against ufoLib's reader", *timings

        arguments = [self.ufo, "-o", "ttf", "--keep-overlaps", "--output-path"]
        ours, theirs = (
            Command([*program, *arguments, self.folder / name], self.folder / name, self.slow_runs)
            for name, program in (
                ("built", [BIN / "vmetrics", "build"]),
                ("stock", [BIN / "fontmake"]),
            )
        )
        timings = race_side_by_side(ours, theirs)
        agree(same_other_tables(ours.output, theirs.output), "tables")
        yield f"`build` of {self.ufo.stem} against stock fontmake, in processor time", *timings

    def fontc(self) -> Iterator[Row]:
        sources = {self.glyphs.stem: self.glyphs} if self.glyphs else {}
        if self.ufo:
            label = f"a designspace with {self.ufo.stem} as both masters"
            sources[label] = with_second_master(self.ufo, self.folder / "two")
        for label, source in sources.items():
            font, fixed = self.folder / "fontc.ttf", self.folder / "from-source.ttf"
            theirs = self.compile_with_fontc(source, font)
            arguments = [BIN / "vmetrics", "fix", font, "--source", source, "-o", fixed]
            compiling, fixing = race(theirs, Command(arguments, fixed, self.runs))
            changed = {"gvar", "VVAR"}
            if (gpos_features(fixed) - gpos_features(font)) & {"vkrn", "vpal", "vhal"}:
                changed.add("GPOS")  # from the source's vertical kerning and anchors
            agree(same_other_tables(fixed, font, also=changed), "tables")
            yield f"`fix --source` of {label} against fontc compiling it", fixing, compiling

    def designing(self) -> Iterator[Row]:
        for source in filter(None, [self.glyphs, self.ufo]):
            font, fixed = self.folder / "fontc.ttf", self.folder / "from-source.ttf"
            arguments = [BIN / "vmetrics", "add-forms", source, "--all", "--dry-run"]
            adding = Command(arguments, self.folder / "added", self.runs)
            arguments = [BIN / "vmetrics", "fix", font, "--source", source, "-o", fixed]
            fixing = Command(arguments, fixed, self.runs)
            compiled, added, repaired, checked = race(
                self.compile_with_fontc(source, font), adding, fixing, self.check(source)
            )
            yield f"fontc compiling {source.stem}, against `add-forms --dry-run`", compiled, added
            yield f"`fix --source` of {source.stem}, against `check` of it", repaired, checked

    def woff2(self) -> Iterator[Row]:
        for font in filter(None, [installed("NanumGothic.ttf"), self.variable]):
            plain = Path(shutil.copy(font, self.folder))
            subprocess.run(["woff2_compress", plain], check=True, capture_output=True)
            as_ttf, as_woff2 = (self.check(plain.with_suffix(end)) for end in (".ttf", ".woff2"))
            timings = race(as_ttf, as_woff2)
            agree(finding_codes(as_ttf) == finding_codes(as_woff2), "findings")
            yield f"`check` of {font.stem} as TTF against WOFF2", *timings

        ours = self.fix(self.folder / "NanumGothic.woff2", "ours.woff2", runs=self.slow_runs)
        fixed = self.fix(self.folder / "NanumGothic.ttf", "fixed.ttf", runs=1)
        race(fixed)
        packed = fixed.output.with_suffix(".woff2")
        timings = race(Command(["woff2_compress", fixed.output], packed, self.slow_runs), ours)
        agree(table(ours.output, "vmtx") == table(packed, "vmtx"), "vmtx")
        growth = ours.output.stat().st_size / packed.stat().st_size - 1
        agree(growth <= 0.01, "the size")
        yield (
            f"`woff2_compress` of NanumGothic against `fix` as WOFF2 (size {growth:+.2%})",
            *timings,
        )

    def vvar(self) -> Iterator[Row]:
        if not self.variable:
            return
        ours = self.fix(self.variable, "vvar.ttf")
        timings = race(self.check(self.variable), ours)
        font = hb.Font(hb.Face(ours.output.read_bytes()))
        agree("VVAR" in font.face.table_tags, "VVAR")
        font.set_variations({axis.tag: axis.max_value for axis in font.face.axis_infos})
        stored = TTFont(ours.output)
        advances = [-stored["vmtx"][name][0] for name in stored.getGlyphOrder()]
        agree(advances == list(map(font.get_glyph_v_advance, range(len(advances)))), "advances")
        yield f"`check` of {self.variable.stem} against `fix` that adds VVAR", *timings

    def forms(self) -> Iterator[Row]:
        for name, font in self.lacking_forms:
            plain, turned = self.fix(font, "plain"), self.fix(font, "turned", "--vertical-forms")
            timings = race(plain, turned)
            old, new = (
                hb.Face(command.output.read_bytes()).glyph_count for command in (plain, turned)
            )
            agree(new > old, "the need for new glyphs")
            yield f"{name}, against `--vertical-forms` making {new - old} glyphs", *timings

    def everything(self) -> Iterator[Row]:
        for name, font in self.lacking_forms:
            plain, every = self.fix(font, "plain"), self.fix(font, "all", "--all")
            timings = race(plain, every)
            agree(b"vhal" in table(every.output, "GPOS"), "the need for spacing")
            yield f"{name}, against `--all`", *timings

    def fitting(self) -> Iterator[Row]:
        with_spacing = "Noto Sans CJK with its `vpal` and `vhal`", self.face
        for name, font in (*self.lacking_forms, with_spacing):
            plain, fitted = self.fix(font, "plain"), self.fix(font, "fitted", "--fit-cells")
            timings = race(plain, fitted)
            agree(table(plain.output, "vmtx") != table(fitted.output, "vmtx"), "the need to fit")
            yield f"{name}, against `--fit-cells`", *timings

    def diff(self) -> Iterator[Row]:
        copy = Path(shutil.copy(self.collection, self.folder / "copy.ttc"))
        arguments = [BIN / "vmetrics", "diff", self.collection, copy]  # it exits with 1 on a change
        timings = race(self.check(copy), Command(arguments, self.folder / "diff", self.runs))
        yield "`check` of Noto Sans CJK's ten faces against `diff` of two copies", *timings

    def proof(self) -> Iterator[Row]:
        font, page = installed("KleeOne-Regular.ttf"), self.folder / "proof.html"
        proof = Command([BIN / "vmetrics", "proof", font, "-o", page], page, self.runs)
        timings = race(self.check(font), proof)
        agree(page.stat().st_size > font.stat().st_size, "the size of a page with the whole font")
        yield "`check` of Klee One (21 MB) against `proof`", *timings

    def families(self) -> Iterator[Row]:
        two, six = (
            make_family(installed("ipaexm.ttf"), self.folder / f"masters{n}", n) for n in (2, 6)
        )
        for work, arguments in (
            ("`build -i`, six instances of a designspace", [two, "-i"]),
            ("`build -i`, six instances of a Glyphs source", [as_glyphs_source(two), "-i"]),
            ("`build -M`, six masters", [six, "-M"]),
        ):
            ours, theirs = (
                Command(
                    [*program, *arguments, "-o", "ttf", "--output-dir", self.folder / name],
                    self.folder / name,
                    self.slow_runs,
                )
                for name, program in (
                    ("ours", [BIN / "vmetrics", "build"]),
                    ("theirs", [BIN / "fontmake"]),
                )
            )
            timings = race(ours, theirs)
            fonts = [(ours.output / font.name, font) for font in theirs.output.iterdir()]
            agree(len(fonts) == 6 and all(same_other_tables(*pair) for pair in fonts), "tables")
            yield f"{work}, against stock fontmake", *timings

    def compile_with_fontc(self, source: Path, font: Path) -> Command:
        build_dir = ["--build-dir", self.folder / "fontc"]
        return Command([BIN / "fontc", source, "-o", font, *build_dir], font, self.runs)

    def check(self, font: Path) -> Command:
        output = self.folder / f"check-{font.suffix[1:]}"
        return Command([BIN / "vmetrics", "check", font], output, self.runs, exit_codes=(0, 1))

    def copies(self, fonts: list[Path], name: str) -> Path:
        (folder := self.folder / name).mkdir()
        for index, font in enumerate(fonts):
            shutil.copy(font, folder / f"{index:03}-{font.name}")
        return folder

    def subset(self, step: int, path: Path) -> Path:
        request = hb.SubsetInput()
        request.glyph_set.update(set(range(0, 65000, step)))
        request.flags = hb.SubsetFlags.NO_LAYOUT_CLOSURE
        path.write_bytes(hb.subset(hb.Face(self.face.read_bytes()), request).blob.data)
        return path


def installed(name: str) -> Path:
    return next(FONTS.rglob(name), None) or sys.exit(f"{name} is missing; see docs/performance.md")


def without_forms(font: Path, output: Path) -> Path:
    """Write the font with all its characters, but no layout rules or presentation forms."""
    face, request = hb.Face(font.read_bytes()), hb.SubsetInput()
    request.unicode_set.update(set(face.unicodes) - set(range(0xFE10, 0xFE49)))
    request.layout_feature_tag_set.clear()
    output.write_bytes(hb.subset(face, request).blob.data)
    return output


def largest_truetype(count: int) -> list[Path]:
    return sorted(FONTS.rglob("*.ttf"), key=lambda path: (-path.stat().st_size, path))[:count]


def table(path: Path, tag: str) -> bytes:
    return TTFont(path, fontNumber=0, lazy=True).reader[tag]


def same_other_tables(ours: Path, theirs: Path, also: Iterable[str] = ()) -> bool:
    others = set(TTFont(theirs).reader.keys()) - VERTICAL - {"head", *also}
    return all(table(ours, tag) == table(theirs, tag) for tag in others)


def gpos_features(path: Path) -> set[str]:
    return set(hb.Face(path.read_bytes()).get_language_feature_tags("GPOS"))


def finding_codes(check: Command) -> list[str]:
    return re.findall(r"(?m)^  (?:error|warning) .*", check.stdout.read_text())


def agree(same: bool, what: str) -> None:
    if not same:
        sys.exit(f"the results disagree on {what}")


def main() -> None:
    races = [
        "recalc",
        "tx",
        "headers",
        "faces",
        "jobs",
        "scaling",
        "source",
        "fontc",
        "designing",
        "woff2",
        "vvar",
        "forms",
        "everything",
        "fitting",
        "diff",
        "proof",
        "families",
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=races, default=races, help="the races to run")
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--slow-runs", type=int, default=3, help="for what takes over ten seconds")
    parser.add_argument("--ufo", type=Path, help="a large source, for the `source` races")
    parser.add_argument("--glyphs", type=Path, help="a large Glyphs source, for the `fontc` race")
    parser.add_argument("--variable", type=Path, help="a large variable TTF that has no VVAR")
    options = parser.parse_args()

    print("| A against B | A | B | B ÷ A | Peak memory, A | B |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), options)
        for name in options.only:
            for work, a, b in getattr(bench, name)():
                times = f"{a.seconds:.2f} s | {b.seconds:.2f} s | {b.seconds / a.seconds:.2f}"
                print(
                    f"| {work} | {times} | {a.megabytes:.0f} MB | {b.megabytes:.0f} MB |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
