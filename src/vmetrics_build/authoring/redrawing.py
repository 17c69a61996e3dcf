"""Draw forms that a source has already: for `--remake`, and in the masters that lack them.

The drawings go into the sources in memory, which are then planned like any others.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ufoLib2.objects import Glyph
from ufoLib2.objects import Layer as UfoLayer

from ..errors import VMetricsError
from ..forms.plan.form_plan import FormPlan, Forms, NewForm
from ..forms.shape.texts import ShapedText, characters_of
from ..pipeline.from_source import BuiltSource
from ..sources.ufo.source import OWN_VALUES_KEY
from .built_font import BuiltFont
from .drawing import DrawnForm, Layer
from .own_forms import FormState, OwnForms


class _Redrawn(NamedTuple):
    """A form with its layers by the index of their source, which outlasts a build."""

    form: DrawnForm
    layers: dict[int, Layer]


@dataclass
class Redrawing:
    """The forms to draw.

    Attributes:
        remade: The names of the glyphs that are overwritten.
        edited: Those of them that a designer has drawn or edited.
        rules: By language, the glyphs that get a form which some master lacked. The feature code
            of that master may lack those rules too.
    """

    forms: list[_Redrawn] = field(default_factory=list)
    remade: list[str] = field(default_factory=list)
    edited: list[str] = field(default_factory=list)
    rules: dict[str, dict[str, str]] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)

    def add(self, font: BuiltFont, form: DrawnForm) -> None:
        """Add a form that was drawn for a font."""
        layers = {font.members[member]: layer for member, layer in form.layers.items()}
        self.forms.append(_Redrawn(form, layers))

    def apply(self, ufo_layers: Sequence[UfoLayer]) -> None:
        """Put the forms into the layers of a source that has been read."""
        for form, layers in self.forms:
            for index, layer in layers.items():
                # A new object, because the old one may be of the kind that is only a box.
                old = ufo_layers[index][form.name] if form.name in ufo_layers[index] else Glyph()
                ufo_layers[index][form.name] = Glyph(unicodes=old.unicodes, lib=old.lib)
                _draw_into(ufo_layers[index][form.name], layer)

    def forms_of(self, font: BuiltFont) -> list[DrawnForm]:
        """Return the forms in the sources of a font that was built with them."""
        found: dict[str, DrawnForm] = {}
        for form, layers in self.forms:
            for member, index in font.members.items():
                if index in layers:
                    joined = found.setdefault(form.name, replace(form, layers={}))
                    joined.layers[member] = layers[index]
        return list(found.values())

    def with_rules(self, plan: FormPlan, names: Sequence[str]) -> FormPlan:
        """Return a plan with the `rules` too. `names` has the glyphs of its font."""
        if not self.rules:
            return plan
        ids = {name: glyph for glyph, name in enumerate(names)}
        forms: dict[str, Forms] = {}
        vrt2_forms: dict[str, Forms] = {}
        for language in dict.fromkeys([plan.language, *plan.languages, *self.rules]):
            named = self.rules.get(language, {}).items()
            rules = {ids[glyph]: ids[form] for glyph, form in named if {glyph, form} <= ids.keys()}
            vert = {**rules, **plan.forms_for(language)}
            if language in plan.languages or vert != forms.get(plan.language):
                forms[language] = vert
                vrt2_forms[language] = {**rules, **plan.vrt2_forms_for(language)}
        return replace(plan, changes_rules=True, forms=forms, vrt2_forms=vrt2_forms)


def plan_redrawing(built: BuiltSource, remake: str, planned: Sequence[Sequence[str]]) -> Redrawing:
    """Draw the forms of the characters in `remake`, and those that some master lacks.

    `planned` has the names of the new forms that each font gets anyway.
    """
    fonts = [OwnForms(built, index) for index in range(len(built.fonts))]
    originals = {name: original for font in fonts for name, original in font.originals.items()}
    redrawing = Redrawing()
    for character in remake:
        redrawing.remade += _forms_to_remake(fonts, character, redrawing)
    redrawing.remade = [name for name in originals if name in redrawing.remade]
    for font, new_names in zip(fonts, planned, strict=True):
        wanted = {
            name: original
            for name, original in originals.items()
            if name in redrawing.remade or (name not in new_names and font.lacking(name, original))
        }
        for form, shaped in _drawn(font, wanted):
            if form.name in redrawing.remade:
                redrawing.add(font, form)
            elif font.needs_form(shaped) and not font.is_refused(shaped):
                _complete(font, form, shaped, redrawing)
    return redrawing


def without_existing(font: BuiltFont, form: DrawnForm, text: str) -> DrawnForm:
    """Return a form only in the sources that lack it. Raise an error if the others' is unlike."""
    having = font.having(form.name)
    for member in having:
        if not font.masters.is_like(form.name, member, form.layers[member]):
            raise VMetricsError(
                f"some masters lack '{form.name}', and a made form would not interpolate with the "
                f"one in {member.source.label}; copy that glyph into the other masters, or "
                f"overwrite it with --remake {text[0]}"
            )
    lacking = {member: layer for member, layer in form.layers.items() if member not in having}
    return replace(form, layers=lacking)


def _complete(font: OwnForms, form: DrawnForm, shaped: ShapedText, redrawing: Redrawing) -> None:
    try:
        redrawing.add(font, without_existing(font, form, shaped.text))
    except VMetricsError as error:  # no new rule needs this form, so the family builds as before
        redrawing.notices.append(str(error))
        return
    names = font.font.names.order
    for linked in font.rules_to(form.name):
        redrawing.rules.setdefault(linked.language, {})[names[linked.horizontal]] = form.name


def _forms_to_remake(fonts: Sequence[OwnForms], character: str, redrawing: Redrawing) -> list[str]:
    """Return a character's forms. If the designer drew only some of them, those are left out."""
    drawn_by_designer: dict[str, bool] = {}
    for font in fonts:
        for name, original in font.originals.items():
            shaped = font.text_of(name, original)
            is_exported = name in font.ids or font.default not in font.having(name)
            if is_exported and shaped and character in font.characters_of(shaped):
                _require_no_bracket_layer(font, name, original)
                is_made = font.state(name) in (FormState.CURRENT, FormState.STALE)
                is_designers = not is_made and not font.is_placeholder(name, shaped)
                drawn_by_designer[name] = drawn_by_designer.get(name) or is_designers
    if not drawn_by_designer:
        raise VMetricsError(
            f"{character} has no form with a name such as NAME.vert; leave it out of --remake"
        )
    kept = [name for name, is_designers in drawn_by_designer.items() if is_designers]
    if len(kept) == len(drawn_by_designer):
        redrawing.edited += kept
        return kept
    redrawing.notices += (
        f"'{name}' was kept, because {character} has other forms that no designer has edited; to "
        "remake that glyph too, delete its outline first"
        for name in kept
    )
    return [name for name in drawn_by_designer if name not in kept]


def _require_no_bracket_layer(font: OwnForms, *names: str) -> None:
    for name in names:
        if any(other.startswith(f"{name}.BRACKET.") for other in font.default.source.unfiltered):
            raise VMetricsError(f"'{name}' has a bracket layer, so redraw its form in Glyphs")


def _drawn(font: OwnForms, originals: dict[str, str]) -> Iterator[tuple[DrawnForm, ShapedText]]:
    """Yield the forms that have a text in this font, each with that text."""
    found = ((name, font.text_of(name, original)) for name, original in originals.items())
    texts = {name: shaped for name, shaped in found if shaped}
    planned: dict[int, NewForm] = {}
    # The form of ， is placed by that of 、, which must be planned first.
    order = characters_of(texts.values())
    forms = {}
    for name in sorted(texts, key=lambda name: order.find(texts[name].character)):
        forms[name] = planned[font.ids.get(name, -1)] = font.plan(texts[name], planned)
    for name, shaped in texts.items():
        yield font.draw(name, originals[name], forms[name]), shaped


def _draw_into(glyph: Glyph, layer: Layer) -> None:
    glyph.width, glyph.height, glyph.verticalOrigin = layer.width, layer.advance, layer.origin
    glyph.tempLib[OWN_VALUES_KEY] = True, True
    for name, (x, y) in layer.shape.anchors.items():
        glyph.appendAnchor({"name": name, "x": x, "y": y})
    pen = glyph.getPointPen()
    for contour in layer.shape.contours:
        pen.beginPath()
        for x, y, kind, smooth in contour:
            pen.addPoint((x, y), kind, smooth)
        pen.endPath()
