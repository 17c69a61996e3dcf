"""Choose a text that suits a font's language and coverage."""

import unicodedata
from collections.abc import Collection, Sequence

from ..forms.rules.vertical_orientation import SHOWN_IN_PROOF
from ..model.languages import JAPANESE, KOREAN, SIMPLIFIED, TRADITIONAL

# Each has dialogue, marks that meet, a doubled dash and an ellipsis, in everyday characters.
PARAGRAPHS = {
    JAPANESE: (
        "「ねえ、ちょっと待って。」と、姉が言った。"
        "「この縦書きの本（『山の上の月』）は、もう読んだ？」"
        "「いや、まだだ――コーヒーを飲んでから……。」"
        "窓の外では、雨がゆっくり雪に変わっていく。駅まで五〜六分。さあ、急ごう！"
    ),
    SIMPLIFIED: (
        "姐姐问：“这本竖排的《山上的月亮》（第三卷），你读完了吗？”"
        "“还没有——我想先喝杯茶……”"
        "她笑着说：“书里写着‘山高月小，水落石出’。”"
        "窗外的风、雨和雪都停了；天快黑了，我们走吧！"
    ),
    TRADITIONAL: (
        "姊姊問：「這本直排的《山上的月亮》（第三卷），你讀完了嗎？」"
        "「還沒有——我想先喝杯茶……」"
        "她笑著說：「書裡寫著『山高月小，水落石出』。」"
        "窗外的風、雨和雪都停了；天快黑了，我們走吧！"
    ),
    KOREAN: (
        "「잠깐만 기다려。」 누나가 말했다。"
        "「세로로 쓴 이 책（《산 위의 달》）、다 읽었니？」"
        "「아니、아직――차부터 마시고……。」 "
        "창밖에서는 비가 천천히 눈으로 바뀌고 있었다。자、어서 가자！"
    ),
}

# What legacy encodings, and so many fonts, have in the place of a mark.
_INSTEAD = {"―": "—", "—": "―", "〜": "～", "（": "(", "）": ")", "？": "?", "！": "!"}
_ENOUGH = 0.9  # of a paragraph's letters
_OWN_CHARACTERS = 48
_OWN_COLUMN = 12


def default_text(characters: Collection[str], language: str) -> str:
    """Return a text that uses only these characters, in this language if they are enough for it."""
    turning = "".join(character for character in SHOWN_IN_PROOF if character in characters)
    for paragraph in (PARAGRAPHS[language], *PARAGRAPHS.values()):
        letters = [character for character in paragraph if character.isalpha()]
        if sum(character in characters for character in letters) >= _ENOUGH * len(letters):
            usable = (
                character if character in characters else _INSTEAD.get(character, "")
                for character in paragraph
            )
            return (
                "".join(character for character in usable if character in characters)
                + f"\n{turning}"
            )

    visible = sorted(
        character for character in characters if unicodedata.category(character)[0] in "LNPS"
    )
    # A font's own script usually lies above the Latin and the symbols that it also carries.
    beyond_latin = [
        character
        for character in visible
        if "\u036f" < character < "\u1e00" or character >= "\u2e80"
    ]
    own = "".join(spread(beyond_latin or visible, _OWN_CHARACTERS))
    columns = [own[start : start + _OWN_COLUMN] for start in range(0, len(own), _OWN_COLUMN)]
    return "\n".join([*columns, turning])


def spread(texts: Sequence[str], count: int) -> list[str]:
    """Return at most `count` of the texts, evenly spaced."""
    shown = min(count, len(texts))
    return [texts[len(texts) * step // shown] for step in range(shown)]
