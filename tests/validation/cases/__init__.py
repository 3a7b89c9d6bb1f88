"""One module for each section of docs/validation.md. Each defines:

    ORDER: int                               its place on the page
    def validate(study: Study) -> Section    runs it, coarsely if study.coarse

A case that has no version quick enough for CI also sets IN_CI = False.
"""

import importlib
import pkgutil
from types import ModuleType


def load() -> dict[str, ModuleType]:
    """The cases by name, in the order of the page."""
    names = [module.name for module in pkgutil.iter_modules(__path__)]
    found = {name: importlib.import_module(f"{__name__}.{name}") for name in names}
    return dict(sorted(found.items(), key=lambda item: item[1].ORDER))
