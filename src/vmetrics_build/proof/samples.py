"""Choose a text that suits a font's coverage."""

import unicodedata
from collections.abc import Callable, Sequence

# Each has the brackets, stops and dashes that vertical text treats specially.
_JAPANESE = (
    "「縦書きの文字」は、上から下へ。",
    "コーヒーを、もう一杯ください。",
    "ちょっと待って（三時まで）……",
    "山の上に月が出て、川が光る。",
)
_SIMPLIFIED = ("「竖排的文字」从上到下。", "请问，这本书（第三卷）在哪里？", "山高月小，水落石出……")
_TRADITIONAL = (
    "「直排的文字」從上到下。",
    "請問，這本書（第三卷）在哪裡？",
    "山高月小，水落石出……",
)
_KOREAN = (
    "「세로쓰기」는 위에서 아래로。",
    "산 위에 달이 뜨고、강이 빛난다。",
    "잠깐만（세 시까지）기다려요。",
)

_TURNING = "「」『』（）《》【】〔〕ー〜、。"
_OWN_CHARACTERS = 48
_OWN_COLUMN = 12


def default_text(characters: Sequence[str], prefers: Callable[[str], bool]) -> str:
    """Return a sample text that uses only these characters.

    `prefers` says whether the font is meant for a language: "ja", "zh-Hans", "zh-Hant" or "ko".
    """
    have = set(characters)
    samples = {"ja": _JAPANESE, "zh-Hans": _SIMPLIFIED, "zh-Hant": _TRADITIONAL, "ko": _KOREAN}
    covered = [
        language
        for language, lines in samples.items()
        if all(character in have for line in lines for character in line if character.isalpha())
    ]
    if covered:
        lines = (*samples[next(filter(prefers, covered), covered[0])], _TURNING)
        return "\n".join("".join(filter(have.__contains__, line)) for line in lines)

    visible = list(filter(is_visible, characters))
    # A font's own script usually lies above the Latin and the symbols that it also carries.
    beyond_latin = [each for each in visible if "\u036f" < each < "\u1e00" or each >= "\u2e80"]
    own = spread(beyond_latin or visible, _OWN_CHARACTERS)
    columns = [own[at : at + _OWN_COLUMN] for at in range(0, len(own), _OWN_COLUMN)]
    return "\n".join([*columns, "".join(filter(have.__contains__, _TURNING))])


def is_visible(character: str) -> bool:
    """Say whether a character is a letter, a number, punctuation or a symbol."""
    return unicodedata.category(character)[0] in "LNPS"


def spread(characters: Sequence[str], count: int) -> str:
    """At most `count` of the characters, evenly spaced."""
    return "".join(characters[:: len(characters) // count or 1][:count])
