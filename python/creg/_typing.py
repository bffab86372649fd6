"""What Python 3.10's `typing` lacks."""

import sys

if sys.version_info >= (3, 11):
    from typing import Self, TypeVarTuple, Unpack
else:
    from typing_extensions import Self, TypeVarTuple, Unpack

__all__ = ["Self", "TypeVarTuple", "Unpack"]
