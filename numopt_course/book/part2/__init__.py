"""The published examples of Part II, which come from other sources than the chapter.

Every module here has ``LESSON``, the number of the lesson that uses it, and a list ``EXAMPLES``.
"""

import importlib
import pkgutil

from ..published import Example

HEADING = "Part II: beyond the chapter"

_MODULES = [
    importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
]
EXAMPLES: list[Example] = [
    example
    for module in sorted(_MODULES, key=lambda module: module.LESSON)
    for example in module.EXAMPLES
]
