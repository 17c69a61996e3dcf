"""The first screen of the page: the verdict, the errors, and a list of what changed."""

from collections.abc import Iterator

from markupsafe import Markup

from ..reporting.wording import plural
from .changes_section import change_id, level_of, texts_in_font
from .contents import Proof
from .markup import element

_CHANGES_LISTED = 8
_TEXTS_LISTED = 12


def summary_markup(proof: Proof) -> Markup:
    """Return the summary."""
    parts = [*_verdict(proof), *_finding_counts(proof), *_list_of_changes(proof)]
    return element("div", parts, class_="card", id="summary")


def _verdict(proof: Proof) -> Iterator[Markup]:
    if (comparison := proof.comparison) is None:
        return
    if comparison.worse:
        words, level = "Vertical text is worse.", "worse"
    elif comparison:
        words, level = "Vertical text changes, and nothing is worse.", "changed"
    else:
        words, level = "Nothing changes for a reader of vertical text.", "same"
    yield element("p", words, class_=f"verdict {level}")
    if len(proof.faces) > 1:
        compared = f"{len(proof.faces)} faces were compared, and each change is drawn in its face."
        others = f"The rest of this page shows face {proof.face}."
        yield element("p", f"{compared} {others}", class_="note")


def _finding_counts(proof: Proof) -> Iterator[Markup]:
    counts = []
    for name, specimen in zip(proof.roles, proof.specimens, strict=True):
        errors = sum(finding.level == "error" for finding in specimen.findings)
        warnings = len(specimen.findings) - errors
        of_errors = element("b", plural(errors, "error"), class_="faulty" if errors else None)
        label = f"{name}: " if len(proof.specimens) > 1 else "The font has "
        counts += [label, of_errors, f" and {plural(warnings, 'warning')}. "]
    yield element("p", counts, element("a", "See the findings.", href="#findings"))


def _list_of_changes(proof: Proof) -> Iterator[Markup]:
    changes = list(enumerate(proof.changes))
    # The reason for the verdict must be in sight, even if it is a tiny move.
    in_sight = dict(sorted(changes, key=lambda pair: not pair[1].is_worse)[:_CHANGES_LISTED])
    listed, others = list[Markup](), list[Markup]()
    for number, change in changes:
        link = element("a", change.words, href=f"#{change_id(number)}")
        texts = [": ", *texts_in_font(change, _TEXTS_LISTED)] if change.texts else []
        (listed if number in in_sight else others).append(
            element("li", level_of(change), link, texts)
        )
    if listed:
        yield element("ul", listed)
    if others:
        more = element("summary", plural(len(others), "more change"))
        yield element("details", more, element("ul", others))
