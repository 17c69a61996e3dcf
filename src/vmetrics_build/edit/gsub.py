"""Merge vertical forms into the GSUB that a font has, through fontTools.

https://learn.microsoft.com/typography/opentype/spec/gsub
"""

from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from typing import Any

from fontTools.ttLib import TTFont, newTable
from fontTools.ttLib.tables import otTables

from ..compiled.names import numbered_font
from ..model.arrays import Buffer
from ..tables.layout_common import GLYPH_IDS

_FEATURES = ("vert", "vrt2")
_FALLBACK_SCRIPTS = ("DFLT", "dflt", "latn")  # in the order in which engines try them
_CJK_SCRIPTS = ("hani", "kana", "hang", "bopo")
_SINGLE, _EXTENSION = 1, 7
_NO_FEATURE = 0xFFFF


def with_forms(
    gsub: Buffer | None,
    forms: Mapping[int, int],
    wrong: Collection[tuple[int, int]],
    *,
    may_add_default_script: bool,
) -> bytes:
    """Return GSUB with `forms` in `vert` and `vrt2`, and without the `wrong` substitutions."""
    font = numbered_font(GLYPH_IDS)
    opened = _open(gsub, font)
    table = opened.table
    lookups = table.LookupList.Lookup
    for index in {
        each for feature in _vertical_features(table) for each in feature.LookupListIndex
    }:
        for subtable in lookups[index].SubTable if index < len(lookups) else ():
            _remove(getattr(subtable, "ExtSubTable", subtable), wrong)

    _add_scripts(table, _CJK_SCRIPTS + ("DFLT",) * may_add_default_script)
    _give_every_system_vert(table)
    if forms:
        # The last lookup sees the glyphs that `locl` and the font's own `vert` leave.
        for feature in _vertical_features(table):
            feature.LookupListIndex = [*feature.LookupListIndex, len(lookups)]
        lookups.append(
            _lookup(forms, as_extension=any(e.LookupType == _EXTENSION for e in lookups))
        )
    return bytes(opened.compile(font))


def _open(gsub: Buffer | None, font: TTFont) -> Any:
    opened = newTable("GSUB")
    if gsub:
        opened.decompile(bytes(gsub), font)
    else:
        opened.table = _new("GSUB", Version=0x00010000)
    for name, items in (
        ("ScriptList", "ScriptRecord"),
        ("FeatureList", "FeatureRecord"),
        ("LookupList", "Lookup"),
    ):
        if not getattr(opened.table, name, None):
            setattr(opened.table, name, _new(name, **{items: []}))
    return opened


def _new(kind: str, **fields: object) -> Any:
    table = getattr(otTables, kind)()
    vars(table).update(fields)
    return table


def _variation_records(table: Any) -> list[Any]:
    variations = getattr(table, "FeatureVariations", None)
    return list(variations.FeatureVariationRecord) if variations else []


def _substitutions(table: Any) -> list[Any]:
    """Return the records that replace a feature at some locations."""
    tables = filter(None, (each.FeatureTableSubstitution for each in _variation_records(table)))
    return [record for each in tables for record in each.SubstitutionRecord]


def _vertical_features(table: Any) -> list[Any]:
    records = table.FeatureList.FeatureRecord
    own = {at: each.Feature for at, each in enumerate(records) if each.FeatureTag in _FEATURES}
    return [*own.values(), *(r.Feature for r in _substitutions(table) if r.FeatureIndex in own)]


def _remove(subtable: Any, wrong: Collection[tuple[int, int]]) -> None:
    for glyph, form in ((str(glyph), str(form)) for glyph, form in wrong):
        if getattr(subtable, "mapping", {}).get(glyph) in (form, [form], (form,)):
            del subtable.mapping[glyph]
        elif getattr(subtable, "alternates", {}).get(glyph, [])[:1] == [form]:
            del subtable.alternates[glyph]
        elif ligatures := getattr(subtable, "ligatures", {}).get(glyph):
            ligatures[:] = [each for each in ligatures if each.Component or each.LigGlyph != form]


def _add_scripts(table: Any, tags: Collection[str]) -> None:
    """A new script record hides the one that its text fell back on, so it starts as a copy."""
    records = table.ScriptList.ScriptRecord
    scripts = {record.ScriptTag: record.Script for record in records}
    empty = _new("Script", DefaultLangSys=None, LangSysRecord=[])
    fallback = next((scripts[tag] for tag in _FALLBACK_SCRIPTS if tag in scripts), empty)
    # In a font that has DFLT, all text reaches a script record already.
    for tag in () if "DFLT" in scripts else sorted(set(tags) - scripts.keys()):
        records.append(_new("ScriptRecord", ScriptTag=tag, Script=deepcopy(fallback)))
    records.sort(key=lambda record: record.ScriptTag)


def _language_systems(table: Any) -> Iterator[Any]:
    for record in table.ScriptList.ScriptRecord:
        script = record.Script
        if script.DefaultLangSys is None:
            script.DefaultLangSys = _new(
                "DefaultLangSys", LookupOrder=None, ReqFeatureIndex=_NO_FEATURE, FeatureIndex=[]
            )
        yield script.DefaultLangSys
        yield from (each.LangSys for each in script.LangSysRecord)


def _give_every_system_vert(table: Any) -> None:
    """A system that lacks `vert` gets the first one, which HarfBuzz has been lending it."""
    records = table.FeatureList.FeatureRecord
    tags = [record.FeatureTag for record in records]
    systems = list(_language_systems(table))
    if "vert" not in tags:
        # The list is sorted by tag, so the features after the new one get other indices.
        at = next((at for at, tag in enumerate(tags) if tag > "vert"), len(tags))
        feature = _new("Feature", FeatureParams=None, LookupListIndex=[])
        records.insert(at, _new("FeatureRecord", FeatureTag="vert", Feature=feature))
        tags.insert(at, "vert")
        for system in systems:
            system.FeatureIndex = [index + (index >= at) for index in system.FeatureIndex]
            system.ReqFeatureIndex += at <= system.ReqFeatureIndex != _NO_FEATURE
        for record in _substitutions(table):
            record.FeatureIndex += record.FeatureIndex >= at
    vert = [at for at, tag in enumerate(tags) if tag == "vert"]
    for system in systems:
        if set(vert).isdisjoint(system.FeatureIndex):
            system.FeatureIndex = [*system.FeatureIndex, vert[0]]


def _lookup(forms: Mapping[int, int], *, as_extension: bool) -> Any:
    mapping = {str(glyph): str(form) for glyph, form in forms.items()}
    subtable = _new("SingleSubst", mapping=mapping)
    if as_extension:  # a table that needed them is too large for a plain offset
        subtable = _new(
            "ExtensionSubst", Format=1, ExtensionLookupType=_SINGLE, ExtSubTable=subtable
        )
    kind = _EXTENSION if as_extension else _SINGLE
    return _new("Lookup", LookupType=kind, LookupFlag=0, SubTable=[subtable])
