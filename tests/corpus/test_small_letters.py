"""`--fit-cells` and `loose-cells` on shipped fonts, judged by shaped sentences."""

from itertools import pairwise
from statistics import median

import pytest
from support.corpus import LOOSE_FONTS, installed
from support.forms import Reader

SENTENCE = "모든 인간은 태어날 때부터 자유로우며 그 존엄과 권리에 있어 동등하다"
KANA = "".join(map(chr, (*range(0x3041, 0x3097), *range(0x30A1, 0x30FB))))
KOREAN = ["Dongle_400Regular.ttf", "Jua_400Regular.ttf", "Dokdo_400Regular.ttf", "NanumPen.ttf"]


def gaps(reader, text):
    return [below[1] - above[3] for above, below in pairwise(reader.column(text))]


def test_only_fonts_with_small_letters_are_loose(findings, font):
    assert ("loose-cells" in findings(font)) == (font.name in LOOSE_FONTS)


@pytest.mark.parametrize("name", KOREAN)
def test_words_read_as_words(vmetrics, findings, name):
    vmetrics("fix", installed(name), "-o", "fitted", "--all", "--fit-cells")
    before, after, letters = Reader(installed(name)), Reader("fitted"), SENTENCE.replace(" ", "")
    inks = filter(None, (before.ink(chr(code), "ltr") for code in range(0xAC00, 0xD7A4, 7)))
    in_a_line = 1000 * median(ink.advance - ink.width for ink in inks)
    in_a_column = gaps(after, letters)
    assert median(in_a_column) == pytest.approx(max(in_a_line, 120), abs=30)
    assert min(in_a_column) > 100
    assert after.length(" ") > 1.9 * median(in_a_column)
    assert "loose-cells" not in findings("fitted")
    assert "unchanged" in vmetrics("fix", "fitted", "--in-place", "--all", "--fit-cells").out


@pytest.mark.parametrize("name", ["IBMPlexSansJP_400Regular.ttf", "ShipporiMincho_400Regular.ttf"])
def test_fitted_kana_are_near_the_designers_vpal_which_stays_true(vmetrics, name):
    vmetrics("fix", installed(name), "-o", "fitted", "--fit-cells")
    before, after = Reader(installed(name)), Reader("fitted")
    assert median(abs(after.length(kana) - before.length(kana, vpal=True)) for kana in KANA) < 45
    spaced = "".join(kana for kana in KANA if before.length(kana, vpal=True) != before.length(kana))
    assert len(spaced) > 100
    assert after.column(spaced, vpal=True) == before.column(spaced, vpal=True)
