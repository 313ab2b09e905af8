"""What the user has said about the columns of unclear files."""

from eisbreaker.app.gui.state.storage import recall
from eisbreaker.io.readers.asking.mapping import AnyMapping
from eisbreaker.io.readers.asking.remembered import mappings_from, remembered_mappings


def remembered_columns() -> dict[str, AnyMapping]:
    # Earlier releases kept the answers among the window's preferences.
    return mappings_from(recall("columns", {})) | remembered_mappings()
