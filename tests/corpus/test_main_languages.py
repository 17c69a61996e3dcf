"""The guess of the main language, in fonts whose code pages a compiler has set."""

import pytest
from support.npm import npm_fonts

from vmetrics_build.compiled.containers.container import open_container
from vmetrics_build.compiled.language_clues import read_language_clues
from vmetrics_build.rules.main_language import main_language

pytestmark = pytest.mark.corpus

# How the files' names begin, by the language that each design is published for.
DESIGNS = {
    "ja": (
        *("CherryBombOne", "DelaGothicOne", "HachiMaruPop", "IBMPlexSansJP", "KaiseiDecol"),
        *("PretendardJP", "ShipporiMincho", "Yomogi", "YujiSyuku", "noto-sans-jp"),
    ),
    "ko": ("Dokdo", "Dongle", "Gaegu", "Galmuri", "Jua"),
    "zh-Hans": ("MaShanZheng", "ZCOOLKuaiLe"),
}


@pytest.mark.parametrize(
    "path", [path for path in npm_fonts() if "tangut" not in path.name], ids=lambda path: path.name
)
def test_font_from_npm_gets_its_language(path):
    (right,) = [language for language, names in DESIGNS.items() if path.name.startswith(names)]
    (font,) = open_container(path, lazily=True).fonts
    assert main_language(read_language_clues(font.tables), None).tag == right
