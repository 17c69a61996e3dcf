"""The shape that docs/architecture.md describes."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

from support.sources import ROOT

PACKAGE = ROOT / "src" / "vmetrics_build"
OUTER = ("binary", "sources", "hooks", "cli", "proof")
WIRING = ("api", "in_memory", "pipeline", "request", "verticalMetrics", "__init__", "__main__")


def imports():
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        package = ".".join(("p", *parts[:-1]))
        graph[".".join(parts)] = found = set()
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = resolve_name("." * node.level + (node.module or ""), package)
                found |= {module[2:], *(f"{module}.{alias.name}"[2:] for alias in node.names)}
    return {module: found & graph.keys() for module, found in graph.items()}


def test_no_import_cycle():
    order = list(TopologicalSorter(imports()).static_order())
    assert order.index("model") < order.index("resolve") < order.index("pipeline")


def test_the_core_knows_nothing_of_files_hooks_or_commands():
    core = {name: found for name, found in imports().items() if not name.startswith(OUTER + WIRING)}
    assert {"resolve", "encode", "checks.run", "tables.vorg"} <= core.keys()
    assert not [name for name, found in core.items() if found - core.keys()]
