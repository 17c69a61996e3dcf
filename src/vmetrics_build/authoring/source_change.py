"""Turn the plans for a font, which go by glyph ID, into what its source gains by name."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, count

from ..compiled.containers.container import unpack
from ..errors import VMetricsError
from ..forms.apply.glyphs import scripts_to_add
from ..forms.apply.positioning import declined
from ..forms.plan.form_plan import FormPlan, Forms, NewForm
from ..forms.plan.positioning_plan import PositioningPlan
from ..model.adjustments import Adjustment, ContextRule
from ..model.arrays import round_half_up
from ..model.languages import OPENTYPE_LANGUAGES
from ..pipeline.from_source import BuiltSource
from ..report import Report
from ..shaping.characters import MarksAndBases
from ..shaping.font_view import FontView
from ..shaping.text_style import DEFAULT_LANGUAGE, LanguageSystem
from ..sources.ufo.source import SKIP_EXPORT_KEY
from .built_font import BuiltFont
from .change import FontChange
from .features.forms import Substitutions
from .features.joining import Rules
from .features.marks import NamedDerivation
from .features.spacing import Spacing, SpacingLookup, SpacingRule
from .redrawing import Redrawing, without_existing

_MAY_VARY = 2  # units, for a value that feature code gives all masters
_MARKS_WITHOUT_ANCHORS = (
    "its combining marks have no anchors. Give them anchors, or let `vmetrics build --all` write "
    "the table, which then places them"
)
_WOULD_HIDE_ANCHORS = (
    "no vpal was written, because that feature code would replace the values of the source's "
    "anchors; `vmetrics build --all` gives each font both"
)
_REPLACES_ANCHORS = (
    "the new vhal also has the values of the anchors VHAL. Feature code wins over anchors, so "
    "change those values in the code from now on"
)
_MARKS_IN_SOME_SCRIPTS = (
    "the rules that place combining marks in a column were not written, because some script has no "
    "`vert` in GSUB and would lose its forms; `vmetrics build --all` can add them to each font"
)


def plans_in(report: Report) -> tuple[FormPlan, PositioningPlan]:
    """Return the plans of a font that was built with its vertical forms."""
    assert isinstance(report.form_plan, FormPlan)
    assert isinstance(report.positioning_plan, PositioningPlan)
    return report.form_plan, report.positioning_plan


class PlannedFont:
    """One font that a source builds, with its plans."""

    def __init__(self, built: BuiltSource, index: int) -> None:
        self._built = BuiltFont(built, index)
        self._font, self.report = self._built.font, self._built.report
        self._plan, self._positioning = plans_in(self.report)
        self._members, self._default = self._built.members, self._built.default
        self._names = list(self._font.names.order[: self._plan.glyph_count])
        # A form that only other masters have keeps its name, so that the family has one set.
        lib = built.document.lib if built.document else {}
        taken = {*self._default.source.unfiltered, *lib.get(SKIP_EXPORT_KEY, ())}
        for glyph, form in enumerate(self._plan.new_forms, self._plan.glyph_count):
            self._names.append(self._unused_name(glyph, form, taken))
            taken.add(self._names[-1])
        self.new_names = self._names[self._plan.glyph_count :]
        self.notices = list(self.report.notices)
        self._compiled, self._document = built.compiled.fonts[index], built.document

    def change(self, redrawing: Redrawing) -> FontChange:
        """Return the plans as the writers take them. The font was built with the `redrawing`."""
        glyphs, derivations = redrawing.forms_of(self._built), {}
        for name, form in zip(self.new_names, self._plan.new_forms, strict=True):
            original = self._name(form.original)
            drawn = self._built.draw(name, original, form)
            glyphs.append(without_existing(self._built, drawn, form.text))
            derivations[name] = NamedDerivation(
                original, self._built.placement(form, self._default).transform
            )
        self._plan = redrawing.with_rules(self._plan, self._names)
        wrong = [(self._names[glyph], self._names[form]) for glyph, form in self._plan.wrong]
        may_add_default_script = "DFLT" in scripts_to_add(self._font)
        rules = Rules(
            self._substitutions(),
            wrong,
            derivations,
            self._spacing(),
            may_add_default_script,
            self._gpos_systems,
        )
        return FontChange(self._members, self._default, self._names, glyphs, rules)

    @property
    def bracketed(self) -> str:
        """The characters that need a rule for a bracket layer, which feature code cannot name."""
        texts = self._plan.texts.items()
        return "".join(text[:1] for glyph, text in texts if ".BRACKET." in self._names[glyph])

    @cached_property
    def _gpos_systems(self) -> dict[LanguageSystem, list[str]]:
        """The features of GPOS as the compiler wrote it, from code, kerning and anchors."""
        tables = unpack(self._compiled.data).fonts[0].tables
        view = FontView(replace(self._font, tables=tables), with_outlines=False)
        return view.features_by_language_system("GPOS")

    def _would_move_marks(self) -> bool:
        """Say whether a master that is built alone would gain a GPOS that places no marks."""
        if self._positioning.places_marks:
            return True
        sources = self._document.sources if self._document else ()
        kerned = [bool(source.font.kerning) for source in sources]
        if all(kerned) or not any(kerned):  # without pairs, GPOS is from code that all masters have
            return False
        features = {tag for tags in self._gpos_systems.values() for tag in tags}
        return (
            bool(features)
            and features <= {"kern", "dist"}
            and bool(MarksAndBases(self._font).marks)
        )

    def _substitutions(self) -> Substitutions:
        plan = self._plan
        languages = {DEFAULT_LANGUAGE: plan.language}
        for language in plan.languages:
            languages |= dict.fromkeys(OPENTYPE_LANGUAGES[language], language)
        by_language, before_features, joined = {}, {}, {}
        for tag, language in languages.items():
            first_forms = plan.forms_before_features_for(language)
            by_language[tag] = {
                "vert": self._named({**first_forms, **plan.forms_for(language)}),
                "vrt2": self._named(plan.vrt2_forms_for(language)),
            }
            before_features[tag] = self._named(first_forms)
            joined[tag] = {
                tuple(map(self._name, run)): self._name(form)
                for run, form in plan.joined_dashes_for(language).items()
            }
        alternates = {tag: self._named(forms) for tag, forms in plan.alternate_forms.items()}
        return Substitutions(by_language, plan.changes_rules, before_features, alternates, joined)

    def _spacing(self) -> Spacing:
        plan = self._positioning
        if not plan:
            return {}
        if self._would_move_marks():  # tens of thousands of anchors belong in no source
            self.notices = [notice for notice in self.notices if notice not in plan.notices]
            self.notices += declined(plan, _MARKS_WITHOUT_ANCHORS).notices
            self.report = replace(self.report, spaced={}, stacked_jamo=0, moved_marks="")
            return {}
        anywhere = frozenset[int]()
        # Each feature's lookups, and each lookup's rules.
        planned: dict[str, list[Sequence[ContextRule]]] = {
            tag: [[ContextRule(anywhere, adjustments, anywhere)]]
            for tag, adjustments in plan.adjustments.items()
        }
        if "vhal" in planned and (anchored := self.report.anchored_vhal):
            # Feature code wins over anchors, so the code must have their values too.
            values = dict(sorted({**anchored, **plan.adjustments["vhal"]}.items()))
            planned["vhal"] = [[ContextRule(anywhere, values, anywhere)]]
        planned["vchw"] = [[rule] for rule in plan.vchw]
        if plan.mark_rules and plan.mark_scripts:
            self.notices.append(_MARKS_IN_SOME_SCRIPTS)
            self.report = replace(self.report, moved_marks="")
        elif plan.mark_rules:
            planned.setdefault("vert", []).append(plan.mark_rules)
        lookups: dict[str, list[SpacingLookup]] = {}
        for tag, of_feature in planned.items():
            if tag == "vpal" and tag in self.report.source_features:
                self.notices.append(_WOULD_HIDE_ANCHORS)
            elif any(_varies(rule.adjusted.values()) for rule in chain.from_iterable(of_feature)):
                # feaLib has a syntax for varying values, but then refuses to build a master or
                # an instance.
                flag = "--all" if tag == "vert" else "--punctuation-spacing"
                self.notices.append(
                    f"the values of {tag} differ between the masters, so they were not written; "
                    f"`vmetrics build {flag}` can add them to each font"
                )
            elif of_feature:
                lookups[tag] = [list(map(self._spacing_rule, rules)) for rules in of_feature]
        if "vhal" in lookups and self.report.anchored_vhal:
            self.notices.append(_REPLACES_ANCHORS)
        written = {tag: text for tag, text in self.report.spaced.items() if tag in lookups}
        self.report = replace(self.report, spaced=written)
        if "vert" not in lookups:
            self.report = replace(self.report, stacked_jamo=0, moved_marks="")
        return lookups

    def _spacing_rule(self, rule: ContextRule) -> SpacingRule:
        values = {}
        for glyph, adjustment in rule.adjusted.items():
            record = (
                adjustment.x_placement,
                adjustment.y_placement,
                adjustment.x_advance,
                adjustment.y_advance,
            )
            values[self._name(glyph)] = tuple(round_half_up(value.default) for value in record)
        before = [self._name(glyph) for glyph in sorted(rule.before)]
        after = [self._name(glyph) for glyph in sorted(rule.after)]
        return SpacingRule(values, before, after)

    def _named(self, forms: Forms) -> Mapping[str, str]:
        return {self._name(glyph): self._name(form) for glyph, form in forms.items()}

    def _name(self, glyph: int) -> str:
        """Return the name of a glyph that the new code will use."""
        name = self._names[glyph]
        is_drawn = name in self._default.source.unfiltered and ".BRACKET." not in name
        if glyph < self._plan.glyph_count and not is_drawn:
            raise VMetricsError(
                f"'{name}' needs a rule, but it is a bracket layer or a glyph that feature code "
                f"cannot name; give --skip-forms {self._plan.texts.get(glyph, 'its character')}"
            )
        return name

    def _unused_name(self, glyph: int, form: NewForm, taken: Collection[str]) -> str:
        """Return a name for a new form, such as `colon.vert`, `colon.vertZHS` or `colon.vert2`.

        Only a form for all languages is `NAME.vert`, because Glyphs links that name for them all.
        """
        plan, name = self._plan, f"{self._names[form.original]}.vert"
        replaced = {}  # by language, the glyphs that get this form
        for language in (plan.language, *plan.languages):
            forms = {**plan.forms_before_features_for(language), **plan.forms_for(language)}
            replaced[language] = {horizontal for horizontal in forms if forms[horizontal] == glyph}
        if any(replaced.values()) and not set.intersection(*replaced.values()):
            name += OPENTYPE_LANGUAGES[next(filter(replaced.get, replaced))][0].strip()
        numbered = (f"{name}{number}" for number in count(2))
        return next(candidate for candidate in chain([name], numbered) if candidate not in taken)


def _varies(adjustments: Iterable[Adjustment]) -> bool:
    """Say whether some value differs between the masters by more than `_MAY_VARY`."""
    for value in chain.from_iterable(adjustments):
        if any(abs(at_master - value.default) > _MAY_VARY for at_master in value.at_masters()):
            return True
    return False
