"""Keeping `tempfile` from hanging."""

import tempfile

MOST_TRIES = 100


def limit_tries() -> None:
    """On Windows, `tempfile` takes "access denied" for a name in use and tries another, two billion times unless
    Python is recent. The limit holds for the whole process, as numba and Django use `tempfile` too."""
    tempfile.TMP_MAX = min(tempfile.TMP_MAX, MOST_TRIES)  # type: ignore[misc]
