"""Measure what `--vertical-forms` adds to a plain `fix`, in processor time."""

import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import uharfbuzz as hb

FONTS = Path("/usr/share/fonts")
VMETRICS = Path(sys.executable).with_name("vmetrics")
RUNS = 9


def installed(name: str) -> Path:
    found = next(FONTS.rglob(name), None)
    return found or sys.exit(f"{name} is not installed; .ci/run lists the packages")


def without_forms(font: Path, output: Path) -> Path:
    """Write the first face with all its characters, but no layout rules or presentation forms."""
    face, request = hb.Face(font.read_bytes()), hb.SubsetInput()
    request.unicode_set.update(set(face.unicodes) - set(range(0xFE10, 0xFE49)))
    request.layout_feature_tag_set.clear()
    output.write_bytes(hb.subset(face, request).blob.data)
    return output


def fix(font: Path, output: Path, *options: str) -> float:
    """Return the processor time of one run."""
    output.unlink(missing_ok=True)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([VMETRICS, "fix", font, "-o", output, *options], capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def row(name: str, font: Path, output: Path) -> str:
    turns = [(fix(font, output), fix(font, output, "--vertical-forms")) for _ in range(RUNS)]
    plain, forms = map(statistics.median, zip(*turns, strict=True))
    old, new = (hb.Face(each.read_bytes()).glyph_count for each in (font, output))
    if new <= old:
        sys.exit(f"{name} got no new glyphs")
    label = f"{name}, {old:,} glyphs and {new - old} new ones"
    return f"| {label} | {plain:.2f} s | {forms:.2f} s | {forms / plain:.2f} |"


def main() -> None:
    print("| Font | `fix` | `fix --vertical-forms` | Ratio |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as name:
        output = Path(name, "output")
        print(row("NanumGothic", installed("NanumGothic.ttf"), output))
        noto = without_forms(installed("NotoSansCJK-Regular.ttc"), Path(name, "noto.otf"))
        print(row("Noto Sans CJK without its forms", noto, output))


if __name__ == "__main__":
    main()
