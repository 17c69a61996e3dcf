"""What `fix --all` makes of each real font, as `diff` and an independent judge see it."""

import pytest
from support.corpus import installed
from support.forms import Reader
from support.placement import out_of_place
from support.sentences import LANGUAGES

pytestmark = pytest.mark.corpus

# The designer's ― is drawn longer than its cell at both ends, so that two of them join.
EXCEPTIONS = {"CherryBombOne_400Regular.ttf": {"―": "cell"}}


def test_nothing_is_worse(vmetrics, fixed_with_all, font):
    vmetrics("diff", font, fixed_with_all(font).path, "--only-worse")


def test_no_everyday_mark_leaves_its_cell_or_its_column(fixed_with_all, font):
    path = fixed_with_all(font).path
    for face in range(Reader(path).face.count):
        reader = Reader(path, face)
        for language in ("und", *LANGUAGES):
            found = out_of_place(reader, language=language)
            assert found.items() <= EXCEPTIONS.get(font.name, {}).items(), (face, language)


@pytest.mark.parametrize(
    ("name", "marks"),
    [("CherryBombOne_400Regular.ttf", "（）｛｝"), ("DelaGothicOne_400Regular.ttf", "「、。")],
)
def test_check_names_the_designers_misplaced_forms(findings, name, marks):
    assert set(marks) <= set(out_of_place(Reader(installed(name))))
    assert f"or their column: {marks}" in findings(installed(name))["vertical-forms"]["message"]


@pytest.mark.parametrize("name", ["NotoSansCJK-Regular.ttc", "NotoSerifCJK-Regular.ttc"])
def test_notos_stops_and_long_dash_stay_in_each_language(vmetrics, fixed_with_all, name):
    fixed = fixed_with_all(installed(name)).path
    before, after = Reader(installed(name)), Reader(fixed)
    for language in LANGUAGES:
        text = "一、。，．，\ufe01！？——"
        assert after.column(text, language) == before.column(text, language), language
    assert "unchanged" in vmetrics("fix", fixed, "--all", "--dry-run").out


@pytest.mark.parametrize("name", ["NotoSansMongolian-Regular.ttf", "NotoSansPhagsPa-Regular.ttf"])
def test_brackets_of_other_scripts(vmetrics, fixed_with_all, name):
    fixed = fixed_with_all(installed(name)).path
    assert not Reader(fixed).wrong("「」《》") and not out_of_place(Reader(fixed))
    vmetrics("diff", installed(name), fixed, "--only-worse")
    assert "unchanged" in vmetrics("fix", fixed, "--all", "--dry-run").out
