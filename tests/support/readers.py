"""Follow the rule by which each engine looks for vertical forms, with fontTools alone."""

from fontTools.ttLib import TTFont

from .forms import Reader

_EXTENSION = 7


def _lookups(font, script, tag):
    """The lookups of a feature in a script's default language system, or None without it."""
    table = font["GSUB"].table
    scripts = {record.ScriptTag: record.Script for record in table.ScriptList.ScriptRecord}
    indices = scripts[script].DefaultLangSys.FeatureIndex if script in scripts else []
    for record in (table.FeatureList.FeatureRecord[index] for index in indices):
        if record.FeatureTag == tag:
            return [table.LookupList.Lookup[at] for at in sorted(record.Feature.LookupListIndex)]
    return None


def _apply(font, lookups, text):
    names = [font.getBestCmap()[ord(character)] for character in text]
    for lookup in lookups or ():
        subtables = [
            getattr(subtable, "ExtSubTable", subtable) for subtable in reversed(lookup.SubTable)
        ]
        forms = {
            a: b for subtable in subtables for a, b in getattr(subtable, "mapping", {}).items()
        }
        names = [forms.get(name, name) for name in names]
    return names


def direct_write(path, text):
    font = TTFont(path)
    lookups = _lookups(font, "hani", "vert") or _lookups(font, "DFLT", "vert")
    return _apply(font, lookups, text)


def tex(path, text):
    font = TTFont(path)
    return _apply(font, _lookups(font, "kana", "vrt2") or _lookups(font, "kana", "vert"), text)


def windows_gdi(path, text):
    font = TTFont(path)
    lookups = _lookups(font, "kana", "vrt2")
    if "CFF " not in font:
        return _apply(font, lookups or _lookups(font, "kana", "vert"), text)
    shape = [
        (lookup.LookupType, lookup.LookupFlag, len(lookup.SubTable)) for lookup in lookups or ()
    ]
    return _apply(font, lookups if shape == [(1, 0, 1)] else [], text)


def wine(path, text):
    font, results = TTFont(path), []
    for script in ("kana", "hani", "hang"):
        lookups = _lookups(font, script, "vrt2") or _lookups(font, script, "vert") or ()
        results.append(
            _apply(font, [lookup for lookup in lookups if lookup.LookupType != _EXTENSION], text)
        )
    return results[0] if results.count(results[0]) == len(results) else results


def libass(path, text):
    return Reader(path).names(text, "ltr", vert=True)


READERS = (direct_write, tex, windows_gdi, wine, libass)
