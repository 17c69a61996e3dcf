"""The characters that need another glyph in vertical text.

No library that installs without a compiler has Unicode's Vertical_Orientation, so the two small
sets are here. A test compares them with unicodedataplus.
https://www.unicode.org/reports/tr50/
"""

# Vertical_Orientation Tr, less ： and ；. Chinese keeps those two upright.
# Even the best fonts leave some of the rare ones horizontal.
EVERYDAY = "「」『』（）〈〉《》【】〔〕［］｛｝ー〜～"
MUST_TURN = EVERYDAY + "\u2329\u232a〖〗〘〙〚〛〝〞〟〰゠﹙﹚﹛﹜﹝﹞＿｜｟｠￣"
# Of Tu: the stops, which leave the lower left of the cell, and the small kana.
STOPS = "、。"
SMALL_KANA = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶ"


def presentation_forms() -> dict[str, str]:
    """Map characters to Unicode's presentation forms for vertical text, as HarfBuzz does.

    https://github.com/harfbuzz/harfbuzz/blob/main/src/hb-ot-shape.cc
    """
    return dict(
        zip(
            "–—‥…、。〈〉《》「」『』【】〔〕〖〗﹏！（），：；？［］＿｛｝",
            "︲︱︰︙︑︒︿﹀︽︾﹁﹂﹃﹄︻︼︹︺︗︘︴︕︵︶︐︓︔︖﹇﹈︳︷︸",
            strict=True,
        )
    )
