"""Real browsers draw the new forms where HarfBuzz puts them."""

import pytest
from support import browser
from support.forms import RIGHT_BOXES, TEXT, font_with


@pytest.mark.parametrize("name", ["chromium", "firefox"])
def test_column_of_punctuation(vmetrics, kind, name):
    def boxes():
        """Each ink box, from the centre of the column and the top of the character's cell."""
        (left, top, right, _), *found = browser.ink_boxes(name, font, "一" + text)
        x, y = (left + right) / 2, top - 0.05
        return [
            edge
            for row, (left, top, right, bottom) in enumerate(found, 1)
            for edge in (left - x, top - y - row, right - x, bottom - y - row)
        ]

    font, text = font_with(path=f"font.{kind}"), TEXT.replace("（", "")
    right = pytest.approx(
        [edge / 1000 for character in text for edge in RIGHT_BOXES[character]], abs=0.025
    )
    assert boxes() != right
    vmetrics("fix", font, "--vertical-forms", "--in-place")
    assert boxes() == right
