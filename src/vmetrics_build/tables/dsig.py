"""DSIG, the digital signature.

https://learn.microsoft.com/typography/opentype/spec/dsig
"""

from ..model.arrays import Buffer
from .binary import Record

DSIG = Record(version="L", numSignatures="H", flags="H")


def has_signature(dsig: Buffer) -> bool:
    """Say whether the table holds a signature. Without one, it is a placeholder for old apps."""
    return DSIG.has(dsig, "numSignatures") and DSIG.get(dsig, "numSignatures") > 0
