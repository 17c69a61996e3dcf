"""Feature code is read as feaLib compiles it, though only placeholders are compiled."""

import pytest

from vmetrics_build.authoring.features.reading import Features
from vmetrics_build.shaping.text_style import DEFAULT_SYSTEM, LanguageSystem


def read(code):
    return Features(code, list("abcdef"))


def rules_by_lookup(features, tag):
    lookups = features.lookups("GSUB", DEFAULT_SYSTEM, tag)
    return [list(features.single_substitutions(lookup).items()) for lookup in lookups]


@pytest.mark.parametrize(
    ("between", "is_one_lookup"),
    [
        ("subtable;", True),
        ("sub a c by d;", True),
        ("sub c by d e;", True),
        ("sub c by NULL; sub d e by f;", True),
        ("lookupflag 0;", True),
        ("sub c by d e; sub d e by f;", False),
        ("sub c from [d e];", False),
        ("sub c' d by e;", False),
        ("pos c d 5;", False),
        ("lookupflag 16;", False),
        ("script DFLT; language dflt;", False),
    ],
)
def test_where_a_lookup_ends(between, is_one_lookup):
    features = read(f"feature vert {{ sub b by unknown; {between} sub a by f; }} vert;")
    first, second = ("b", "unknown"), ("a", "f")
    expected = [[first, second]] if is_one_lookup else [[first], [second]]
    assert [rules for rules in rules_by_lookup(features, "vert") if rules] == expected


def test_empty_and_unused_lookups_keep_their_names():
    features = read("lookup empty { } empty; lookup unused { sub [a b] by c; } unused;")
    assert features.named == {"empty": None, "unused": 0}
    assert features.single_substitutions(0) == {"a": "c", "b": "c"}
    assert features.tables == {"GSUB": {}, "GPOS": {}}


def test_aalt_gives_the_declared_systems_a_table_but_no_lookup():
    features = read("languagesystem kana dflt; feature aalt { sub a by b; } aalt;")
    assert features.tables["GSUB"] == {LanguageSystem("kana", "dflt"): {}}


def test_variation_block_is_left_out():
    code = "conditionset c { wght 1 2; } c; variation vert c { sub a by b; } vert;"
    assert not read(code).tables["GSUB"]


def test_systems_and_features_keep_the_order_of_the_text():
    features = read("""
        lookup forms { sub a by b; } forms;
        feature vrt2 { script kana; lookup forms; } vrt2;
        feature vert {
            script hani; language JAN required; lookup forms;
            script kana; lookup forms;
        } vert;
    """)
    assert [(system, list(tags)) for system, tags in features.tables["GSUB"].items()] == [
        (LanguageSystem("kana", "dflt"), ["vrt2", "vert"]),
        (LanguageSystem("hani", "JAN "), ["vert"]),
    ]


def test_subtable_break_without_a_lookup_is_left_to_the_compiler():
    features = read("feature vert { subtable; sub a by b; } vert;")
    assert rules_by_lookup(features, "vert") == [[("a", "b")]]
