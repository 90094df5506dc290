"""The warning that follows an imported house until its user has reviewed it. It needs no IfcOpenShell."""

from collections.abc import Iterable

from ..walls.house import House


def cautions_on_imports(houses: Iterable[House]) -> list[str]:
    return [
        f"house '{house.name}' is an unreviewed import. Its bracing methods, roof connections and site are guesses, "
        "so no result holds for the real house. Settle each line marked GUESSED, then remove `unreviewed`."
        for house in houses
        if house.unreviewed
    ]
