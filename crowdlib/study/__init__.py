"""What the book's notebooks are written with: a `Page` knows its settings, and a `Study` runs its curves."""

import lazy_loader

# The public names are listed in __init__.pyi, and load on first use: not every page needs the simulator.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
