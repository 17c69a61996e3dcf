"""Compare the column that vhea describes with the letters. Two findings share this.

Of Chromium, Firefox, Pango and LibreOffice, only Firefox reads these fields. It adds the ascender
to the size of the descender, and centres that span on the column. A span under one em is ignored.
"""

from ..findings import FieldDetail
from ..model.letter_ink import median
from ..rules.defaults import default_vhea_fields
from ..rules.diagnosis import Diagnosis

RESET_HEADER = "--reset-header"
SET_OR_RESET = "Set the openTypeVhea* keys in the source, or run"
_FAR = 1.25  # times the letters' width


def column_span(diagnosis: Diagnosis) -> int:
    """Return the width that Firefox gives a column after `fix`, without the line gap."""
    vhea = diagnosis.repaired.header
    return vhea["ascender"] + abs(vhea["descender"])


def is_too_wide(diagnosis: Diagnosis) -> bool:
    """Say whether the column is much wider than the letters and the em-box."""
    glyphs, span = diagnosis.face.glyphs, column_span(diagnosis)
    # A script such as Mongolian has no em-box, and its column may have any width.
    if span <= _FAR * diagnosis.em_box.width or glyphs.is_for_another_script:
        return False
    return not glyphs.letters.any() or span > _FAR * median(glyphs.width[glyphs.letters])


def column_fields(diagnosis: Diagnosis) -> list[FieldDetail]:
    """List the ascender and the descender, where `--reset-header` would change them."""
    vhea, right = diagnosis.repaired.header, default_vhea_fields(diagnosis.em_box)
    return [
        FieldDetail(f"vertTypo{name.title()}", vhea[name], right[name])
        for name in ("ascender", "descender")
        if vhea[name] != right[name]
    ]
