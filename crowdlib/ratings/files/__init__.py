"""Read ratings and item lists as people really have them, and write tables for spreadsheets.

    source `decode`--> Table `propose`--> Readings `check`--> one Reading `apply`--> Ratings

Each step is a folder. `settling` runs the middle two, and turns what they leave open into `choices`.
"""

from .api import read_ratings, read_requested
from .choices import Choice, Undecided
from .item_lists import read_items
from .request import LAYOUTS, Request
from .result import Ratings
from .writing import write_table

__all__ = [
    "LAYOUTS",
    "Choice",
    "Ratings",
    "Request",
    "Undecided",
    "read_items",
    "read_ratings",
    "read_requested",
    "write_table",
]
