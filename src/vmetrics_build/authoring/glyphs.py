"""Insert glyphs and feature code into a Glyphs 2 or Glyphs 3 file, or into a Glyphs package.

https://github.com/schriftgestalt/GlyphsSDK/blob/Glyphs3/GlyphsFileFormat/GlyphsFileFormatv3.md
"""

import os
import re
import uuid
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.ufoLib.filenames import userNameToFileName
from glyphsLib.glyphdata import get_glyph

from ..errors import VMetricsError
from ..sources.features.glyph_names import PRODUCTION_NAMES_KEY
from ..sources.features.lexer import FeatureFile
from ..sources.ufo.source import FINGERPRINT_KEY, ORIGIN_KEY, Source
from .change import CodeRoot, FontChange
from .drawing import DrawnForm, Layer, Point
from .features.code import CodeChange, Piece
from .features.joining import CannotJoinError
from .fingerprint import as_text
from .glyphs_overwriting import ExistingGlyphs, overwrite
from .text.files import SourceFiles
from .text.openstep import Node, QuotedText, Value, Verbatim, dumps, parse_openstep

_MASTER_ORDER_KEY = "com.schriftgestaltung.fontMasterOrder"
_GLYPH_LIB_PREFIX = "com.schriftgestaltung.Glyphs."
_STORED_CODE_KEY = "com.schriftgestaltung.Glyphs.originalFeatureCode"
_NODE_TYPES = {None: "OFFCURVE", "move": "LINE", "line": "LINE", "curve": "CURVE"}


class GlyphsWriter:
    """Inserts into a `.glyphs` file or a `.glyphspackage` folder."""

    def __init__(self, path: Path, document: DesignSpaceDocument, files: SourceFiles) -> None:
        self._path = path
        self._document = document
        self._files = files
        self._font = parse_openstep(files.open(path / "fontinfo.plist" if path.is_dir() else path))
        version = self._font.entries.get(".formatVersion")
        self._version = int(str(version.value)) if version else 2
        self._existing = ExistingGlyphs(path, self._font, files)
        self.parts = [path]
        self.notices: list[str] = []

    def add_glyphs(self, changes: Sequence[FontChange]) -> None:
        """Insert the new glyphs after the last one, and overwrite those that are remade."""
        _require_alike(changes)
        # glyphsLib gives every glyph vertical values as soon as one has any.
        drawn = {glyph.name for glyph in changes[0].glyphs}
        has_vertical_values = any(
            ORIGIN_KEY in glyph.lib and glyph.name not in drawn
            for glyph in self._document.sources[0].font.layers.defaultLayer
        )
        entries, with_metrics = {}, []
        for glyphs in zip(*(change.glyphs for change in changes), strict=True):
            # `glyphs` is one form, as each font of the source has it.
            writes_metrics = has_vertical_values or not all(
                glyph.has_default_cell for glyph in glyphs
            )
            layers = [
                self._layer(
                    glyph.name, change.members[member], member.source, layer, writes_metrics
                )
                for change, glyph in zip(changes, glyphs, strict=True)
                for member, layer in glyph.layers.items()
            ]
            layers.sort(key=lambda layer: "associatedMasterId" in layer)
            fingerprint = as_text(
                layer.fingerprint(with_cell=writes_metrics)
                for glyph in glyphs
                for layer in glyph.layers.values()
            )
            source = changes[0].default.source
            if glyphs[0].name in source.unfiltered:
                overwrite(self._existing.node_of(glyphs[0].name), layers, fingerprint)
            else:
                entries[glyphs[0].name] = self._glyph(glyphs[0], source, layers, fingerprint)
            if writes_metrics:
                with_metrics.append(glyphs[0].name)
        if with_metrics and not has_vertical_values:
            self.notices.append(
                f"{with_metrics[0]} has the first vertWidth in this source, so fontmake now writes "
                "vertical metrics for every glyph; use `vmetrics build`, or `vmetrics fix --source`"
            )
        if entries and self._path.is_dir():
            self._add_to_package(entries)
        elif entries:
            self._font.entries["glyphs"].append(list(entries.values()))

    def code_roots(self, changes: Sequence[FontChange]) -> list[CodeRoot]:
        """Return the code that glyphsLib puts together from the prefixes and the features."""
        change = changes[0]
        masters = self._font.entries["fontMaster"]
        if _STORED_CODE_KEY in masters.file.text[masters.start : masters.end]:
            raise CannotJoinError(
                f"{self._path}: glyphsLib takes its features from a master's userData",
                change.rules,
                change.names,
            )
        text = self._document.sources[change.members[change.default]].font.features.text or ""
        root = FeatureFile(text, str(self._path))
        pieces = list(self._pieces(text))
        return [CodeRoot(root, pieces, self._path.parent, self._add_to_ends, change)]

    def _glyph(
        self, glyph: DrawnForm, source: Source, layers: Sequence[Value], fingerprint: str
    ) -> Value:
        entry: dict[str, Value] = {"glyphname": glyph.name, "layers": layers}
        entry["userData"] = {FINGERPRINT_KEY: fingerprint}
        lib = source.outlines([glyph.original])[glyph.original].lib
        for key in ("category", "subCategory", "script"):
            if _GLYPH_LIB_PREFIX + key in lib:
                entry[key] = lib[_GLYPH_LIB_PREFIX + key]
        if production := source.lib.get(PRODUCTION_NAMES_KEY, {}).get(glyph.original):
            production += glyph.name.removeprefix(glyph.original)
            if production != get_glyph(glyph.name).production_name:
                entry["production"] = production
        return entry

    def _layer(
        self, name: str, index: int, source: Source, layer: Layer, writes_metrics: bool
    ) -> dict[str, Value]:
        descriptor = self._document.sources[index]
        master = self._items("fontMaster")[descriptor.font.lib[_MASTER_ORDER_KEY]]
        master_id, brace = str(master.entries["id"].value), descriptor.layerName
        entry: dict[str, Value] = {"layerId": master_id, "width": layer.width}
        if brace is not None:
            # The same input gives the same file, so the identifier is not a random one.
            identifier = uuid.uuid5(uuid.NAMESPACE_OID, f"{name} {master_id} {brace}")
            entry |= {"associatedMasterId": master_id, "layerId": str(identifier).upper()}
            entry["name"] = brace
            if self._version > 2:
                values = brace.strip("{}").split(",")
                entry["attr"] = {"coordinates": [Verbatim(value.strip()) for value in values]}
        if writes_metrics:
            assert source.glyphs_master is not None
            entry["vertWidth"] = layer.advance
            entry["vertOrigin"] = source.glyphs_master.fallback.origin - layer.origin
        if anchors := [
            self._anchor(anchor, x, y) for anchor, (x, y) in layer.shape.anchors.items()
        ]:
            entry["anchors"] = anchors
        if paths := [self._path_of(contour) for contour in layer.shape.contours]:
            entry["shapes" if self._version > 2 else "paths"] = paths
        return entry

    def _anchor(self, name: str, x: float, y: float) -> Value:
        if self._version > 2:
            return {"name": name, "pos": Verbatim(f"({x},{y})")}
        return {"name": name, "position": f"{{{x}, {y}}}"}

    def _path_of(self, contour: Sequence[Point]) -> Value:
        is_closed = contour[0].kind != "move"
        nodes: list[Value] = []
        # Glyphs stores the first point of a closed path last.
        points = [*contour[1:], contour[0]] if is_closed else contour
        for x, y, kind, smooth in points:
            node_type = _NODE_TYPES.get(kind, "QCURVE")
            if self._version > 2:  # (10,20,cs)
                suffix = "s" if smooth else ""
                nodes.append(Verbatim(f"({x},{y},{node_type[0].lower()}{suffix})"))
            else:  # "10 20 CURVE SMOOTH"
                suffix = " SMOOTH" if smooth else ""
                nodes.append(f"{x} {y} {node_type}{suffix}")
        return {"closed": int(is_closed), "nodes": nodes}

    def _add_to_package(self, entries: dict[str, Value]) -> None:
        folder = self._path / "glyphs"
        # Some file systems do not tell capitals from small letters.
        taken = {name.lower() for name in os.listdir(folder)}
        for name, entry in entries.items():
            file_name = userNameToFileName(name, taken, suffix=".glyph")
            taken.add(file_name.lower())
            self._files.open(folder / file_name, self._font.file).insert(0, dumps(entry) + "\n")
        if (self._path / "order.plist").exists():
            order = parse_openstep(self._files.open(self._path / "order.plist"))
            listed: Any = order.value
            order.append([name for name in entries if name not in listed])

    def _pieces(self, text: str) -> Iterator[Piece]:
        """Yield where the code of each prefix and feature lies in the text that glyphsLib wrote.

        Code with tokens such as `$[name == "a"]` is not found, because glyphsLib expands those.
        """
        position = 0
        for key in ("featurePrefixes", "features"):
            for section in self._items(key):
                entries = {name: node.value for name, node in section.entries.items()}
                if not entries.get("code") or entries.get("disabled") == "1":
                    continue
                if "#if" in str(entries["code"]):  # a rule in there may be for one kind of export
                    continue
                name, code = entries.get("tag", entries.get("name")), entries["code"]
                # Two features may have the same code, so each is looked for under its own heading.
                heading = rf"feature {re.escape(str(name))}(?: useExtension)? \{{\n"
                pattern = heading if key == "features" else "^"
                for match in re.compile(pattern, re.MULTILINE).finditer(text, position):
                    start = _after_comments(text, match.end(), str(code))
                    if start is not None:
                        position = start + len(str(code))
                        editable, label = (
                            QuotedText(section.entries["code"]),
                            f"{self._path}: {name}",
                        )
                        make_manual = None
                        if entries.get("automatic") == "1":
                            make_manual = partial(self._make_manual, section, label)
                        yield Piece(start, position, editable, 0, label, make_manual)
                        break

    def _make_manual(self, section: Node, label: str) -> None:
        notice = (
            f"{label} is no longer automatic, because Glyphs would remove the new code when it "
            "updates the features"
        )
        if notice not in self.notices:
            self.notices.append(notice)
            section.remove_entry("automatic")

    def _items(self, key: str) -> list[Node]:
        return self._font.entries[key].items if key in self._font.entries else []

    def _add_to_ends(self, change: CodeChange) -> None:
        if change.first:
            code = "".join(f"{line}\n" for line in change.first)
            self._extend("featurePrefixes", [{"code": code, "name": "Languagesystems"}], first=True)
        name_key = "tag" if self._version > 2 else "name"
        features: list[Value] = [
            {"code": "".join(f"{line}\n" for line in block.lines), name_key: block.tag}
            for block in change.blocks
        ]
        self._extend("features", features)

    def _extend(self, key: str, values: Sequence[Value], first: bool = False) -> None:
        if key in self._font.entries:
            self._font.entries[key].append(values, first)
        elif values:
            self._font.add_entry(key, values)


def _after_comments(text: str, position: int, code: str) -> int | None:
    """Return where the code begins, if only whole lines of comment lie before it."""
    while not text.startswith(code, position):
        if not text.startswith("#", position):
            return None
        position = text.index("\n", position) + 1
    return position


def _require_alike(changes: Sequence[FontChange]) -> None:
    """Refuse fonts that need different forms: a Glyphs source has one set of glyphs and code."""
    first = changes[0]
    first_names = [glyph.name for glyph in first.glyphs]
    for change in changes[1:]:
        names = [glyph.name for glyph in change.glyphs]
        if names != first_names or change.rules.substitutions != first.rules.substitutions:
            raise VMetricsError(
                f"{first.default.source.label} and {change.default.source.label} need different "
                "forms, but share their features; make the masters compatible, or leave those "
                "characters out with --skip-forms"
            )
