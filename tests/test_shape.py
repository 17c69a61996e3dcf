"""The source keeps its shape: a core that stands alone, and names that say what they hold."""

import ast
import subprocess
import sys
from collections import Counter

from support.fonts import make_font
from support.judges import harfbuzz
from support.sources import ROOT


def nodes():
    for path in (ROOT / "src").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            yield path, node


def test_core_writes_the_tables_without_the_forms():
    script = """if True:
        import pathlib, sys
        from vmetrics_build.compiled.containers.container import open_container
        from vmetrics_build.options import Options
        from vmetrics_build.pipeline.fix import fix_container
        from vmetrics_build.pipeline.request import Request
        from vmetrics_build.pipeline.steps import FurtherSteps

        font, options = open_container(pathlib.Path("font.ttf")), Options()
        steps = FurtherSteps(lambda drafts, *_: drafts, lambda drafts, *_: drafts)
        pack, _ = fix_container(font, Request(options).plan, options, steps)
        pathlib.Path("out.ttf").write_bytes(b"".join(pack()))
        assert "vmetrics_build.forms" not in sys.modules
    """
    make_font(vertical=False)
    subprocess.run([sys.executable, "-c", script], check=True)
    assert harfbuzz("out.ttf")["a"] == (1000, 880)


def test_no_variable_is_named_each_or_it():
    vague = {
        f"{path.name}:{node.lineno}"
        for path, node in nodes()
        if isinstance(node, ast.Name) and node.id in ("each", "it")
    }
    assert not vague


def test_no_two_classes_share_a_name():
    counts = Counter(node.name for _, node in nodes() if isinstance(node, ast.ClassDef))
    assert [name for name, count in counts.items() if count > 1] == []


def test_one_module_shapes_text():
    shapers = {
        path.name
        for path, node in nodes()
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "hb.shape"
    }
    assert shapers == {"shaper.py"}
