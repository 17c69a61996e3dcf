"""What the user asks for. Each option is declared once, here.

The command line, the settings file and the filter's arguments all come from these declarations.
"""

# ruff: noqa: RUF009  # `_field` returns a dataclass field

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import wraps
from typing import Any, NamedTuple, TypeVar

from .errors import VMetricsError, require_usable_path
from .model.em_box import RequestedEmBox
from .model.languages import LANGUAGES, parse_language

VHEA_VERSIONS = {"1.0": 0x00010000, "1.1": 0x00011000}
SHOW_FORMATS = ("table", "json", "fea", "xml")

# These commands judge what `build` would make of a source, so they take its options for that.
READING_COMMANDS = ("check", "show", "proof", "diff")
_WRITING = ("build", "fix")
_PLANNING = (*_WRITING, "add-forms")
_FORM_SWITCHES = ("all", "vertical_forms", "punctuation_spacing")
_Class = TypeVar("_Class")


def parse_em_box(value: object) -> RequestedEmBox:
    """Accept "880,-120" or "880,-120,1000", or the same as a list of whole numbers."""
    parts = value if isinstance(value, list | tuple) else str(value).split(",")
    try:
        # Documentation and word processors spell minus as U+2212.
        numbers = [float(str(part).replace("−", "-")) for part in parts]
    except ValueError:
        numbers = []
    if len(numbers) not in (2, 3) or not all(number.is_integer() for number in numbers):
        raise VMetricsError(
            "the em-box must be two whole numbers such as 880,-120, with an optional third for "
            f"its width, not {value}"
        )
    top, bottom, *width = map(int, numbers)
    if not -0x8000 <= bottom < top <= 0x7FFF:
        raise VMetricsError(
            f"the em-box's top must lie above its bottom, both within ±32767, not {value}"
        )
    if width and not 0 < width[0] <= 0x7FFF:
        raise VMetricsError(f"the em-box's width must be from 1 to 32767, not {width[0]}")
    return (top, bottom, width[0]) if width else (top, bottom)


def parse_location(value: object) -> dict[str, float]:
    """Accept "wght=700,wdth=75", or a mapping from axis tags to numbers."""
    words = re.split(r"[,\s]+", re.sub(r"\s*=\s*", "=", str(value).strip(", ")))
    pairs = value.items() if isinstance(value, Mapping) else (word.split("=") for word in words)
    try:
        location = {str(tag): float(str(number).replace("−", "-")) for tag, number in pairs}
    except ValueError:
        location = {}
    if not location or not all(map(math.isfinite, location.values())):
        raise VMetricsError(f"a location must have a form such as wght=700,wdth=75, not {value}")
    return location


def parse_characters(value: object) -> str:
    """Accept characters as they are typed, or as U+301C; or a list of such texts.

    Spaces and ASCII commas only separate them. Neither has a vertical form.
    """
    parts = value if isinstance(value, list | tuple | set | frozenset) else [value]
    text = re.sub(r"(?ai)U\+([0-9a-f]*)", _spelled_character, " ".join(map(_parse_text, parts)))
    return "".join(sorted(set(text) - set(", \t\r\n")))


def _spelled_character(spelling: re.Match[str]) -> str:
    if len(spelling[1]) < 2 or int(spelling[1], 16) > 0x10FFFF:
        raise VMetricsError(f"{spelling[0]} is not a character; write it like U+301C")
    return chr(int(spelling[1], 16))


def _parse_path(value: object) -> str | os.PathLike[str]:
    if not isinstance(value, str | os.PathLike):
        raise VMetricsError(f"expected a path, not {value!r}")
    return require_usable_path(value)


def _parse_overrides(value: object) -> str | os.PathLike[str]:
    if not isinstance(value, str | os.PathLike):
        raise VMetricsError(f"overrides must be a feature file's path, not {value!r}")
    return require_usable_path(value)


def _parse_vhea_version(value: object) -> str:
    version = str(value)  # a plist or a filter argument may hold a number
    if version not in VHEA_VERSIONS:
        raise VMetricsError(f"the vhea version must be 1.0 or 1.1, not {version}")
    return version


def _parse_format(value: object) -> str:
    if value not in SHOW_FORMATS:
        raise VMetricsError(f"the format must be one of {', '.join(SHOW_FORMATS)}, not {value}")
    return str(value)


def _parse_text(value: object) -> str:
    if not isinstance(value, str):
        raise VMetricsError(f"expected a text in quotation marks, not {value}")
    return value


def _parse_list(value: object) -> tuple[str, ...]:
    """Accept "a,b", or a list of such texts."""
    parts = value if isinstance(value, list | tuple) else [value]
    return tuple(word.strip(" ") for part in parts for word in _parse_text(part).split(","))


def _parse_words(value: object) -> tuple[str, ...]:
    """Accept the same, with spaces in place of commas too."""
    return tuple(word for part in _parse_list(value) for word in part.split())


def _number_from(least: int) -> Callable[[object], int]:
    def parse(value: object) -> int:
        if not str(value).isdecimal() or int(str(value)) < least:
            raise VMetricsError(f"expected a number from {least} up, not {value}")
        return int(str(value))

    return parse


class InFilter(NamedTuple):
    """What the ufo2ft filter does with an option. It runs before the font is compiled.

    Attributes:
        is_argument: Whether the filter takes the option.
        cannot: If the filter takes the option but cannot apply it, the middle of its warning.
            {flags} stands for the flags that ask for forms or spacing.
        given_anyway: A value that needs no warning, because ufo2ft writes that by itself.
    """

    is_argument: bool = True
    cannot: str | None = None
    given_anyway: object = None


_APPLIED = InFilter()
_NOT_TAKEN = InFilter(is_argument=False)
_QUALIFIES_FORMS = InFilter()  # it does nothing without an option that has a warning
_NEEDS_TABLES = InFilter(
    cannot="drop VORG or write vhea 1.0, as it runs before the tables exist; run `vmetrics fix` "
    "with that option",
    given_anyway="1.1",
)
_NEEDS_FINDINGS = InFilter(
    cannot="accept the values that a warning offers, as it runs before the font can be checked; "
    "run `vmetrics fix --accept`"
)
_NEEDS_GLYPHS = InFilter(
    cannot="make vertical forms or spacing, as it runs before the font is compiled; run "
    "`vmetrics fix {flags}`"
)


@dataclass(frozen=True)
class Declaration:
    """One option, as every way into the product needs to know it.

    Attributes:
        commands: The commands that take it. An option of `Options` that `build` takes is also an
            option of the reading commands for a source.
        help: What `--help` says.
        metavar: What `--help` calls its value.
        parse: Checks a value, and returns it in its one form. An option without it is a switch.
        default: Its value if nobody gives one.
        short: Its short flag.
        is_path: In a settings file, its value is relative to that file.
        adds_up: It can be repeated, and the command line adds to the settings.
        excludes: The option that cannot be given with it.
        in_filter: What the filter does with it. Each field of `Options` must say that.
    """

    commands: tuple[str, ...]
    help: str
    metavar: str | None = None
    parse: Callable[[object], Any] | None = None
    default: Any = None
    short: str | None = None
    is_path: bool = False
    adds_up: bool = False
    excludes: str | None = None
    in_filter: InFilter = _NOT_TAKEN


def _switch(commands: tuple[str, ...], help: str, excludes: str | None = None) -> Declaration:
    return Declaration(commands, help, default=False, excludes=excludes)


def _field(declaration: Declaration, *, in_filter: InFilter) -> Any:
    metadata = {"declaration": replace(declaration, in_filter=in_filter)}
    return field(default=declaration.default, metadata=metadata)


def _noting_keywords(cls: type[_Class]) -> type[_Class]:
    """Make a dataclass fill in `_given`. Alone, it cannot tell a given False from its default."""
    initialize = cls.__init__

    @wraps(initialize)
    def noting(self: _Class, **keywords: Any) -> None:
        keywords.setdefault("_given", tuple(keywords))
        initialize(self, **keywords)

    cls.__init__ = noting  # type: ignore[method-assign,assignment]
    return cls


@_noting_keywords
@dataclass(frozen=True, kw_only=True, eq=False)
class Options:
    """The options that decide what a font gets, under the names that they have on the command line.

    A keyword that you give wins over the filter's arguments in a source's lib, even if it is False.
    So `Options(base=False)` does not equal `Options()`.

    Attributes:
        em_box: The top and bottom of the ideographic em-box, and optionally its width.
        overrides: A feature file whose `table vmtx` and `table vhea` win over everything else.
        rebase: Move glyphs from a compiler's sTypo fallback to the em-box.
        no_rebase: Keep the values of a Glyphs source as glyphsLib wrote them.
        center_latin: Centre full-width Latin letters and digits in their cells.
        fit_cells: Take the cells from the ink, so that small letters do not float in their ems.
        base: Write the em-box into a BASE table.
        no_vorg: Leave VORG out of a CFF font.
        vhea_version: "1.0" or "1.1". The default is the font's own version, or 1.1.
        accept: The codes of warnings whose offered values are taken, such as "outside-cell".
        reset: Ignore the values that the font stores.
        reset_header: Give the ascender, descender and caret of vhea their defaults.
        all: The forms with their refinements, the spacing, and `reset_header` where it is needed.
            It also maps the presentation forms, and sets a CJK code page if there is none.
        vertical_forms: Link or make a vertical form for each character that needs one.
        punctuation_spacing: Write the features that close the gap between punctuation marks.
        language: The font's main language: "ja", "ko", "zh-Hans" or "zh-Hant". The default is a
            guess.
        skip_forms: The characters whose vertical forms are left alone, typed or as "U+301C".
        horizontal: Also recalculate hhea, hmtx and head.
        location: Where the font lies in the source family, such as `{"wght": 700}`.

    Raises:
        VMetricsError: A value is not valid.

    Example:
        >>> Options(em_box=(880, -120), overrides="vertical.fea")
    """

    all: bool = _field(
        _switch(
            _PLANNING, "all vertical forms, the spacing, and --reset-header where it is needed"
        ),
        in_filter=_NEEDS_GLYPHS,
    )
    vertical_forms: bool = _field(
        _switch(_PLANNING, "make brackets, dashes and stops turn or move; may add glyphs"),
        in_filter=_NEEDS_GLYPHS,
    )
    punctuation_spacing: bool = _field(
        _switch(_PLANNING, "write vhal and vchw, which close the gap between punctuation marks"),
        in_filter=_NEEDS_GLYPHS,
    )
    language: str | None = _field(
        Declaration(
            (*_PLANNING, *READING_COMMANDS),
            f"the font's main language: {', '.join(LANGUAGES)} (default: a guess)",
            "TAG",
            parse_language,
        ),
        in_filter=_QUALIFIES_FORMS,
    )
    skip_forms: str = _field(
        Declaration(
            (*_PLANNING, *READING_COMMANDS),
            "leave the forms of these characters alone; type them, or write U+301C",
            "CHARS",
            parse_characters,
            default="",
            adds_up=True,
        ),
        in_filter=_QUALIFIES_FORMS,
    )
    em_box: RequestedEmBox | None = _field(
        Declaration((*_PLANNING, "check"), "such as 880,-120", "TOP,BOTTOM[,WIDTH]", parse_em_box),
        in_filter=_APPLIED,
    )
    overrides: str | os.PathLike[str] | None = _field(
        Declaration(
            _PLANNING,
            "take values from this file's `table vmtx` and `table vhea`",
            "FILE.fea",
            _parse_overrides,
            is_path=True,
        ),
        in_filter=_APPLIED,
    )
    rebase: bool = _field(
        _switch(
            _PLANNING, "move glyphs from the compiler's sTypo values to the em-box", "no_rebase"
        ),
        in_filter=_APPLIED,
    )
    no_rebase: bool = _field(
        _switch(_PLANNING, "keep a Glyphs source's values as glyphsLib wrote them", "rebase"),
        in_filter=_APPLIED,
    )
    center_latin: bool = _field(
        _switch(_PLANNING, "centre full-width Latin letters and digits in their cells"),
        in_filter=_APPLIED,
    )
    fit_cells: bool = _field(
        _switch(_WRITING, "take the cells from the ink, for letters far smaller than the em"),
        in_filter=_APPLIED,
    )
    base: bool = _field(_switch(_WRITING, "write the em-box into a BASE table"), in_filter=_APPLIED)
    reset_header: bool = _field(
        _switch(_WRITING, "give the ascender, descender and caret of vhea their defaults"),
        in_filter=_APPLIED,
    )
    no_vorg: bool = _field(
        _switch(_WRITING, "leave VORG out of a CFF font"), in_filter=_NEEDS_TABLES
    )
    vhea_version: str | None = _field(
        Declaration(_WRITING, "default: the font's, or 1.1", "1.0|1.1", _parse_vhea_version),
        in_filter=_NEEDS_TABLES,
    )
    accept: tuple[str, ...] = _field(
        Declaration(
            _WRITING,
            "take the values that this warning offers for --overrides",
            "CODE",
            _parse_list,
            default=(),
            adds_up=True,
        ),
        in_filter=_NEEDS_FINDINGS,
    )
    reset: bool = _field(
        _switch(("fix",), "ignore the values the font stores"), in_filter=_NOT_TAKEN
    )
    horizontal: bool = _field(
        _switch(("fix",), "recalculate hhea, hmtx, head too"), in_filter=_NOT_TAKEN
    )
    location: Mapping[str, float] | None = _field(
        Declaration(
            ("fix", "show", "proof", "diff"),
            "a place in a variable font or in a family's source, such as wght=700",
            "TAG=VALUE,...",
            parse_location,
        ),
        in_filter=_NOT_TAKEN,
    )
    # The keywords that the caller gave. It is a field so that `dataclasses.replace` hands it on.
    _given: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        given = tuple(name for name in self._given if getattr(self, name) is not None)
        object.__setattr__(self, "_given", given)
        for name, declaration in FONT_OPTIONS.items():
            value = getattr(self, name)
            if value is None:
                object.__setattr__(self, name, declaration.default)
            elif declaration.parse:
                object.__setattr__(self, name, declaration.parse(value))
        refuse_contradictions(self.choices)

    def __eq__(self, other: object) -> bool:
        return self.choices == other.choices if isinstance(other, Options) else NotImplemented

    def __hash__(self) -> int:
        return hash(frozenset(self.choices))  # not the values, since a location is a dict

    @property
    def makes_forms(self) -> bool:
        """Whether forms are to be linked and made. `all` asks for that, unless it is refused."""
        return self.vertical_forms or (self.all and "vertical_forms" not in self._given)

    @property
    def makes_spacing(self) -> bool:
        """Whether punctuation is to be spaced. `all` asks for that, unless it is refused."""
        return self.punctuation_spacing or (self.all and "punctuation_spacing" not in self._given)

    @property
    def form_flags(self) -> str:
        """The flags that ask for forms or spacing, as they are typed. Empty if none does."""
        return " ".join(flag(name) for name in _FORM_SWITCHES if getattr(self, name))

    @property
    def choices(self) -> dict[str, Any]:
        """The values that somebody chose, by name. The other options were left open."""
        return {
            name: getattr(self, name)
            for name, declaration in FONT_OPTIONS.items()
            if name in self._given or getattr(self, name) != declaration.default
        }

    def filled_in_by(self, weaker: "Options") -> "Options":
        """Return these options, with the other's choices wherever these leave one open."""
        return Options(**layered(self.choices, weaker.choices))

    def without_forms(self) -> "Options":
        """Return the options for the metrics alone, with no forms and no spacing."""
        return Options(**layered(dict.fromkeys(_FORM_SWITCHES, False), self.choices))


FONT_OPTIONS: dict[str, Declaration] = {
    option.name: option.metadata["declaration"] for option in fields(Options) if option.metadata
}

# These say how a command runs, and are no part of `Options`.
COMMAND_OPTIONS = {
    "source": Declaration(
        ("fix",),
        "take the values from a UFO, a designspace, a Glyphs source or a compiled font",
        "SOURCE",
        _parse_path,
        is_path=True,
    ),
    "strict": _switch(("check",), "exit 1 on a warning too"),
    "ignore": Declaration(
        ("check",),
        "leave out a finding, or one character or glyph of it; repeat it, or use commas",
        "CODE[:WHAT]",
        _parse_list,
        default=(),
        adds_up=True,
    ),
    "only_worse": _switch(("diff",), "keep only what was lost, or is now judged wrong"),
    "face": Declaration(("show", "proof"), "of a collection, from 0", "N", _number_from(0), 0),
    "text": Declaration(
        ("show", "proof"),
        "the characters to show; in a proof, each line starts a column",
        "TEXT",
        _parse_text,
        excludes="glyphs",
    ),
    "features": Declaration(
        ("proof",),
        "turn on features, such as vpal,vkrn; -vert turns one off and salt=2 picks an alternate",
        "TAG,...",
        _parse_words,
        default=(),
        adds_up=True,
    ),
    "glyphs": Declaration(
        ("show",),
        "only these, separated by commas or spaces",
        "NAMES",
        _parse_text,
        excludes="text",
    ),
    "format": Declaration(
        ("show",),
        "fea is what --overrides reads; xml is vhea alone (default: table)",
        "|".join(SHOW_FORMATS),
        _parse_format,
        default="table",
    ),
    "jobs": Declaration(
        ("build", "fix", "check", "diff"),
        "cores to use (default: all that memory allows)",
        "N",
        _number_from(1),
        short="-j",
    ),
    "json": _switch(("build", "fix", "check", "diff"), "print a report that lists every glyph"),
    "verbose": _switch(("fix", "check", "diff"), "print everything, however long the report is"),
}

DECLARATIONS = FONT_OPTIONS | COMMAND_OPTIONS
BUILD_OPTIONS = {
    name: option for name, option in FONT_OPTIONS.items() if "build" in option.commands
}
FILTER_OPTIONS = {
    name: option for name, option in FONT_OPTIONS.items() if option.in_filter.is_argument
}


def options_of(command: str) -> dict[str, Declaration]:
    """Return the options that a command takes, by name."""
    return {
        name: declaration
        for name, declaration in DECLARATIONS.items()
        if command in declaration.commands or is_only_for_sources(name, command)
    }


def is_only_for_sources(name: str, command: str) -> bool:
    """Say whether a command takes an option only to know what `build` would make of a source."""
    is_its_own = command in DECLARATIONS[name].commands
    return command in READING_COMMANDS and name in BUILD_OPTIONS and not is_its_own


def flag(name: str) -> str:
    """Return an option's long flag."""
    return f"--{name.replace('_', '-')}"


def off_flag(name: str) -> str | None:
    """Return the flag that gives an option its default again, whatever the settings say.

    `--rebase` and `--no-rebase` have none, because each is already the other's opposite.
    """
    opposite = name.removeprefix("no_") if name.startswith("no_") else f"no_{name}"
    return None if opposite in DECLARATIONS else flag(opposite)


def layered(stronger: Mapping[str, Any], weaker: Mapping[str, Any]) -> dict[str, Any]:
    """Return the choices of two places together. Where they disagree, the stronger one wins."""
    overruled = {DECLARATIONS[name].excludes for name, value in stronger.items() if value}
    if stronger.get("all"):
        overruled.update(_FORM_SWITCHES)
    return {name: value for name, value in weaker.items() if name not in overruled} | {**stronger}


def refuse_contradictions(choices: Mapping[str, Any]) -> None:
    """Raise an error if two of the choices exclude each other."""
    for name, value in choices.items():
        other = DECLARATIONS[name].excludes
        if value and other and choices.get(other):
            raise VMetricsError(
                f"{flag(name)} and {flag(other)} contradict each other; give only one"
            )
