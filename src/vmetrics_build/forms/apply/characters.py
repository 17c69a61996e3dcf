"""Serve apps that do not shape: give cmap the presentation forms, and OS/2 a CJK code page."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...compiled.containers.sfnt import table_identity
from ...compiled.faces import CompiledFont
from ...errors import reading
from ...pipeline.encode import TableChanges
from ...rules.main_language import code_page_bit, code_page_languages, letters_needing_code_page
from ...tables.cmap_additions import with_characters
from ...tables.os2 import (
    decode_code_pages,
    has_code_pages,
    with_code_pages,
    with_presentation_forms,
)
from ..plan.face import FaceWithMetrics
from ..plan.presentation_forms import plan_presentation_forms

_LATIN_1 = 0  # the bit of that code page


@dataclass(frozen=True)
class CharacterEdit:
    """What a face gains for apps that do not shape.

    Attributes:
        cmap: The new table, if it changes.
        mapped: The presentation forms that it has gained.
        code_page_bit: The bit of ulCodePageRange1 to set, for the main language.
        notices: Warnings for the user.
    """

    cmap: bytes | None = field(default=None, repr=False)
    mapped: str = ""
    code_page_bit: int | None = None
    notices: tuple[str, ...] = ()

    def changes(self, font: CompiledFont) -> TableChanges:
        """Return the new cmap and OS/2 of a face that has had its other edits."""
        changes: TableChanges = {"cmap": self.cmap} if self.cmap else {}
        if (os2 := font.tables.get("OS/2")) is None:
            return changes
        if self.mapped:
            os2 = with_presentation_forms(os2, list(map(ord, self.mapped)))
        if self.code_page_bit is not None:
            bits = 1 << self.code_page_bit
            # A font that names no code page is taken for a Latin one. It must not lose that use.
            if not decode_code_pages(os2) and ord("A") in font.cmap[0]:
                bits |= 1 << _LATIN_1
            os2 = with_code_pages(os2, bits)
        return changes if os2 == font.tables["OS/2"] else changes | {"OS/2": os2}


def edit_characters(faces: Sequence[FaceWithMetrics]) -> list[CharacterEdit]:
    """Return the edit of each face of a file. The faces have all their forms."""
    sharing = defaultdict(list)
    for face in faces:
        sharing[table_identity(face.font.tables.get("cmap"))].append(face)
    edits = {}
    for group in sharing.values():
        edit = _mapped(group)
        for face in group:
            edits[face] = replace(edit, code_page_bit=_lacking_code_page(face))
    return [edits[face] for face in faces]


def _lacking_code_page(face: FaceWithMetrics) -> int | None:
    """Return the bit that a face needs, since Windows offers a vertical @font only with one."""
    os2 = face.font.tables.get("OS/2", b"")
    if not has_code_pages(os2) or code_page_languages(decode_code_pages(os2)):
        return None
    return (
        code_page_bit(face.scope.main.tag) if letters_needing_code_page(*face.font.cmap) else None
    )


def _mapped(faces: Sequence[FaceWithMetrics]) -> CharacterEdit:
    """Extend a cmap by the presentation forms on which all faces that share it agree."""
    first, *others = (plan_presentation_forms(face.judged) for face in faces)
    in_all = sorted(set(first).intersection(*others))
    forms = {
        character: first[character]
        for character in in_all
        if all(other[character] == first[character] for other in others)
    }
    edit = _with_forms(faces[0].font, forms) if forms else CharacterEdit()
    if differing := "".join(character for character in in_all if character not in forms):
        notice = (
            f"the presentation forms {differing} stay unmapped, because faces that share one cmap "
            "need different glyphs for them; fix each face as a file of its own to map them"
        )
        edit = replace(edit, notices=(*edit.notices, notice))
    return edit


def _with_forms(font: CompiledFont, forms: Mapping[str, int]) -> CharacterEdit:
    characters = "".join(forms)
    glyphs = {ord(character): glyph for character, glyph in forms.items()}
    with reading("the cmap table"):
        cmap, has_left_out = with_characters(font.tables["cmap"], glyphs)
    codes, _ = replace(font, tables={**font.tables, "cmap": cmap}).cmap
    problem = f"cannot take the presentation forms {characters}, as it is full or out of order"
    if min(glyphs) not in codes:  # the subtable that engines read has not taken them
        return CharacterEdit(notices=(f"cmap {problem}",))
    notices = (f"one subtable of cmap {problem}; the others have them",) if has_left_out else ()
    return CharacterEdit(cmap, characters, notices=notices)
