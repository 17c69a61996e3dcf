"""meta, for the languages that a font is designed for.

https://learn.microsoft.com/typography/opentype/spec/meta
"""

from ..model.arrays import Buffer
from .binary import Record

_META = Record(version="L", flags="L", reserved="L", dataMapsCount="L")
_DATA_MAP = Record(tag="4s", dataOffset="L", dataLength="L")


def decode_design_languages(meta: Buffer) -> list[str]:
    """Return the tags of `dlng`, such as Jpan or zh-Hant."""
    for record in _META.items(meta, "dataMapsCount", _DATA_MAP):
        if _DATA_MAP.tag(meta, "tag", record) == "dlng":
            start = _DATA_MAP.get(meta, "dataOffset", record)
            text = bytes(meta[start : start + _DATA_MAP.get(meta, "dataLength", record)])
            return [tag.strip() for tag in text.decode("ascii", "replace").split(",")]
    return []
