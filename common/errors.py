"""The one exception that means "the input is wrong", and help in wording it."""

import difflib
from collections.abc import Iterable

# How a message holds a user's name. A pattern that rewrites messages begins with this branch, to pass over it.
QUOTED_NAME = r"(?<!\w)'[^']*'(?!\w)"


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cure."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The nearest known word, or failing that all of them."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    names = list(by_folded.values())
    return f"Choose from: {', '.join(names[:20])}{' and others' * (len(names) > 20)}."
