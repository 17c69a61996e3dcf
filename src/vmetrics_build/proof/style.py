"""The language and the features in which a proof sets its text."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from fontTools.unicodedata import ot_tags_from_script, script

from ..errors import VMetricsError
from ..model.languages import CJK_SCRIPTS, LANGUAGE_NAMES
from ..shaping.characters import OF_NO_SCRIPT
from ..shaping.text_style import UNTAGGED, LanguageTags, TextStyle

_FEATURE = re.compile(r"([+-]?)([A-Za-z0-9]{4})(?:=([0-9]{1,3}))?")


@dataclass(frozen=True)
class ProofStyle:
    """A language, and the features that are turned on or off, each with its value."""

    language: str = UNTAGGED
    features: Mapping[str, int] = field(default_factory=dict)

    @property
    def description(self) -> str:
        """A sentence that names the language and the features."""
        is_tagged = self.language != UNTAGGED
        language = f"tagged as {LANGUAGE_NAMES[self.language]}" if is_tagged else "untagged"
        features = ", ".join(_describe_feature(*feature) for feature in self.features.items())
        return (
            f"The text is {language}, with {features}." if features else f"The text is {language}."
        )

    def for_column(self, text: str) -> TextStyle:
        """Return how a column is shaped. Punctuation alone is taken to stand among ideographs."""
        scripts = [code for code in map(script, text) if code not in OF_NO_SCRIPT]
        cjk = [code for code in scripts if ot_tags_from_script(code)[0] in CJK_SCRIPTS]
        tags = LanguageTags(self.language, (cjk or scripts or ["Hani"])[0])
        return TextStyle(tags, tuple(self.features.items()))


def _describe_feature(tag: str, value: int) -> str:
    if value > 1:
        return f"{tag}={value}"
    return f"{tag} on" if value else f"{tag} off"


def parse_features(words: Iterable[str]) -> dict[str, int]:
    """Return the value of each feature in words such as vpal, -vert and salt=2."""
    features = {}
    for word in words:
        match = _FEATURE.fullmatch(word)
        if not match or (match[1] == "-" and match[3]):
            raise VMetricsError(
                f"--features takes tags of four letters, such as vpal, -vert or salt=2, not {word}"
            )
        sign, tag, value = match.groups()
        features[tag] = 0 if sign == "-" else int(value or 1)
    return features
