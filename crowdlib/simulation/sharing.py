"""Only `conftest.py` imports this. The book's shared points are in `book.builder.shared_points`."""

FOLDER_VARIABLE = "_CROWDLIB_SHARED_POINTS"
