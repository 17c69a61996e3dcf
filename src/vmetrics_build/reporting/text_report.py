"""Reports and findings as lines for a terminal."""

from collections.abc import Iterator, Sequence
from itertools import islice

from ..findings import Finding
from ..model.languages import LANGUAGE_NAMES
from ..report import Report
from .terminal import columns, printable
from .wording import (
    character_label,
    describe_em_box,
    describe_other_defaults,
    how_to_pin,
    plural,
    remedy,
    value_changes,
)

_GLYPHS_LISTED = 5
_PROVENANCE = {
    "overrides": "from --overrides",
    "features": "from table vmtx",
    "source": "from the source",
    "font": "kept from the font",
    "default": "by default",
}
_LANGUAGE_BASES = {
    "option": "from --language",
    "meta": "a guess from the meta table",
    "name": "a guess from the font's names",
    "code pages": "a guess from the code pages",
    "coverage": "a guess from the font's characters",
    "stops": "a guess from the centred 、 and 。",
    "default": "a guess, as nothing in the font names one",
}


def report_lines(report: Report) -> list[str]:
    """Return the summary of a fix or a build."""

    def by_provenance(counts: dict[str, int]) -> str:
        return ", ".join(f"{count:,} {_PROVENANCE[key]}" for key, count in counts.items() if count)

    records = (
        f"{plural(report.long_records, 'long record')} for {plural(report.glyph_count, 'glyph')}"
    )
    is_unpinned = report.em_box.is_guess and "BASE" not in report.changed_tables
    rows = [
        ("em-box", describe_em_box(report.em_box)),
        ("", how_to_pin(report.em_box) if is_unpinned else ""),
        ("advances", by_provenance(report.advances_from)),
        ("origins", by_provenance(report.origins_from)),
        ("unusual", describe_other_defaults(report.other_defaults)),
        ("fitted", _fitted(report)),
        ("compiled", _source_features(report)),
        *form_rows(report),
        *character_rows(report),
        ("rebased", plural(report.rebased_glyphs, "glyph") if report.rebased_glyphs else ""),
        ("vmtx", f"{records}, saving {plural(report.bytes_saved, 'byte')}"),
        ("unmatched", _unmatched(report.unmatched)),
        ("repaired", _codes(report.repaired)),
        ("changed", _changes(report)),
        ("remaining", report.remaining and f"{_codes(report.remaining)}; see `vmetrics check`"),
    ]
    return columns([(label, text) for label, text in rows if text])


def form_rows(report: Report) -> list[tuple[str, str]]:
    """Return the rows of a summary that are about the forms and the spacing."""
    rows = [
        ("language", _language(report)),
        ("linked", report.linked_forms and f"vertical forms for {report.linked_forms}"),
        ("made", report.made_forms and f"vertical forms for {report.made_forms}"),
        ("moved", report.moved_forms and f"the misplaced forms of {report.moved_forms}"),
        *((tag, f"values for {characters}") for tag, characters in report.spaced.items()),
    ]
    if report.stacked_jamo:
        rows.append(("stacked", f"{report.stacked_jamo:,} jamo in the cells of their syllables"))
    if codes := " ".join(f"U+{ord(mark):04X}" for mark in report.moved_marks):
        rows.append(("placed", f"combining marks on their letters: {codes}"))
    return [(label, text) for label, text in rows if text]


def character_rows(report: Report) -> list[tuple[str, str]]:
    """Return the rows about cmap and the code page. Only a compiled font gains those."""
    rows = []
    if report.presentation_forms:
        rows.append(("mapped", f"the presentation forms {report.presentation_forms}"))
    if report.language and report.code_page_bit is not None:
        language = LANGUAGE_NAMES[report.language.tag]
        rows.append(("code page", f"set for {language} (bit {report.code_page_bit})"))
    return rows


def finding_lines(finding: Finding) -> Iterator[str]:
    """Yield one finding: what is wrong, some of its glyphs, its effect and its remedy."""
    yield f"{finding.level} {finding.code}: {printable(finding.message)}"
    fields = [(field.name, f"{field.stored} → {field.right}") for field in finding.fields]
    yield from (f"    {line}" for line in columns(fields))
    count = len(finding.glyphs)
    if count and not finding.characters:  # else the message names the characters
        yield f"  {plural(count, 'glyph')}{', among them' if count > _GLYPHS_LISTED else ''}:"
        rows = [
            (glyph.name, character_label(glyph.character), ", ".join(value_changes(glyph)))
            for glyph in islice(finding.glyphs, _GLYPHS_LISTED)
        ]
        yield from (f"    {line}" for line in columns(rows))
    yield f"  What a reader sees: {finding.effect}"
    yield f"  To fix: {printable(remedy(finding))}"
    if count <= _GLYPHS_LISTED or finding.characters:
        yield from (f"    {printable(line)}" for line in finding.feature_code.splitlines())
    elif finding.write_code is not str:
        yield "    `check --json` has the text of that file, as feature_code."


def file_text(title: str, faces: Sequence[Sequence[str]]) -> str:
    """Return a file's heading and the lines of each face. Faces with equal lines share them."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for index, lines in enumerate(faces):
        groups.setdefault(tuple(lines), []).append(index)
    out = [printable(title)]
    indent = "    " if len(faces) > 1 else "  "
    for body, indices in groups.items():
        if len(faces) > 1:
            noun = "faces" if len(indices) > 1 else "face"
            out.append(f"  {noun} {', '.join(map(str, indices))}")
        out += [indent + line for line in body]
    return "\n".join(out)


def _language(report: Report) -> str:
    if report.language is None:
        return ""
    tag, basis = report.language
    others = ", ".join(report.other_languages)
    text = f"{LANGUAGE_NAMES[tag]} ({tag}), {_LANGUAGE_BASES[basis]}"
    if report.language.is_guess:
        text += "; --language overrules it"
    return text + (f"; other forms for text tagged {others}" if others else "")


def _source_features(report: Report) -> str:
    features = ", ".join(
        f"{tag} ({plural(count, 'pair' if tag == 'vkrn' else 'glyph')})"
        for tag, count in report.source_features.items()
    )
    return features and f"{features} from the source"


def _codes(findings: Sequence[Finding]) -> str:
    return ", ".join(
        f"{finding.code} ({plural(len(finding.glyphs), 'glyph')})"
        if finding.glyphs
        else finding.code
        for finding in findings
    )


def _changes(report: Report) -> str:
    tables = ", ".join(report.changed_tables)
    glyphs = f"; {plural(report.changed_glyphs, 'glyph')} with new values"
    return tables + (glyphs if tables and report.changed_glyphs else "")


def _fitted(report: Report) -> str:
    if not report.fitted_glyphs:
        return ""
    cells = plural(report.fitted_glyphs, "cell")
    return f"{cells}, with a gap of {report.letter_gap} units between letters"


def _unmatched(names: Sequence[str]) -> str:
    listed = ", ".join(names[:_GLYPHS_LISTED])
    if len(names) > _GLYPHS_LISTED:
        listed += ", …"
    return listed and f"{plural(len(names), 'glyph')} not found in the source: {listed}"
