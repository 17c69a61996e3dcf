"""What we need of a UFO in memory. Fonts from ufoLib2 and from defcon both fit.

https://unifiedfontobject.org/versions/ufo3/
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, MutableMapping, Sequence
from typing import Any, Protocol, TypeAlias

Lib: TypeAlias = MutableMapping[str, Any]  # a property list, whose values can be of any type


class UfoComponent(Protocol):
    """A reference to another glyph."""

    baseGlyph: str
    identifier: str | None

    @property
    def transformation(self) -> Sequence[float]:
        """The six numbers of its affine transformation."""


class UfoAnchor(Protocol):
    """A named point of a glyph."""

    name: str | None
    x: float
    y: float


class UfoGlyph(Protocol):
    """A glyph of one layer."""

    width: float
    height: float
    verticalOrigin: float | None
    unicodes: list[int]

    @property
    def name(self) -> str | None:
        """Its name in the layer."""

    @property
    def lib(self) -> Lib:
        """Its custom data."""

    @property
    def tempLib(self) -> Lib:
        """Custom data that is never saved."""

    @property
    def components(self) -> Sequence[UfoComponent]:
        """Its components."""

    @property
    def anchors(self) -> Sequence[UfoAnchor]:
        """Its anchors."""

    def __len__(self) -> int:
        """Return the number of its contours."""

    def draw(self, pen: Any) -> None:
        """Draw its outline with a fontTools segment pen."""


class UfoInfo(Protocol):
    """The keys of fontinfo.plist that we read by name."""

    familyName: str | None
    styleName: str | None
    postscriptFontName: str | None
    unitsPerEm: float | None
    ascender: float | None
    descender: float | None
    openTypeOS2TypoAscender: int | None
    openTypeVheaVertTypoLineGap: int | None


class UfoFeatures(Protocol):
    """The contents of features.fea."""

    text: str


class UfoData(Protocol):
    """The data folder."""

    @property
    def fileNames(self) -> Sequence[str]:
        """The paths of its files."""


class UfoLayers(Protocol):
    """The layers, each of which yields its glyphs."""

    @property
    def defaultLayer(self) -> Iterable[UfoGlyph]:
        """The layer that is compiled unless a designspace names another."""

    def __getitem__(self, name: str) -> Iterable[UfoGlyph]: ...

    def __iter__(self) -> Iterator[Iterable[UfoGlyph]]: ...


class Ufo(Protocol):
    """A font, which also gives the glyphs of its default layer by name."""

    @property
    def path(self) -> str | None:
        """Where it was read from, or None if it was made in memory."""

    @property
    def info(self) -> UfoInfo:
        """Its fontinfo.plist."""

    @property
    def features(self) -> UfoFeatures:
        """Its features.fea."""

    @property
    def lib(self) -> Lib:
        """Its lib.plist."""

    @property
    def groups(self) -> Mapping[str, Sequence[str]]:
        """Its groups.plist."""

    @property
    def tempLib(self) -> Lib:
        """Custom data that is never saved."""

    @property
    def data(self) -> UfoData:
        """Its data folder."""

    @property
    def layers(self) -> UfoLayers:
        """Its layers."""

    def keys(self) -> Collection[str]:
        """Return the names of its glyphs."""

    def __contains__(self, name: str) -> bool: ...

    def __getitem__(self, name: str) -> UfoGlyph: ...


GlyphSet: TypeAlias = MutableMapping[str, UfoGlyph]  # the glyphs that ufo2ft will compile
