"""Keys that name a measurement for as long as it exists, whatever it is renamed to."""

import uuid


def new_key() -> str:
    return uuid.uuid4().hex
