"""Follows a study's files: one thread redraws at each save, and another simulates the latest."""

import logging
import threading
from pathlib import Path
from typing import Any, NamedTuple, Self

from ...common.errors import InputError
from ...reliability.walls.catalogue import Catalogue
from ..job import catalogue_of
from ..study import Study, reading_of
from ..study_files import files_of
from .draft import Draft, draft_of
from .mistakes import placed
from .sharpening import Dropped, Verdict, verdicts

LOOK_EVERY_S = 0.05
Stamps = dict[Path, tuple[int, int, int] | None]


class State(NamedTuple):
    version: int = 0  # rises at every change of state
    saves: int = 0
    drawn: int = 0  # the save that the draft is of
    draft: Draft | None = None
    mistakes: tuple[dict[str, Any], ...] = ()
    verdict: Verdict = Verdict("")


def _stamp(path: Path) -> tuple[int, int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def told(error: Exception) -> str:
    """A fault of ours must not end the preview, nor pass for the user's."""
    if isinstance(error, InputError | OSError):
        return str(error)
    logging.getLogger(__name__).error("The preview met a fault", exc_info=error)
    return f"Bracewise itself failed, with {type(error).__name__}: {error}. Its terminal has the details."


class Follower:
    def __init__(self, path: Path) -> None:
        self.path, self.state = path, State()
        self._lock, self._stopped, self._redrawn = threading.Lock(), threading.Event(), threading.Event()
        self._derived: tuple[object, Catalogue] = (None, {})

    def __enter__(self) -> Self:
        for work in (self._watch, self._simulate):
            threading.Thread(target=work, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopped.set()
        self._redrawn.set()

    def _publish(self, save: int, **changes: Any) -> None:
        with self._lock:
            if save >= self.state.saves:
                self.state = self.state._replace(version=self.state.version + 1, saves=save, **changes)

    def _watch(self) -> None:
        seen: Stamps = {}
        while not self._stopped.wait(LOOK_EVERY_S):
            now = {path: _stamp(path) for path in seen or [self.path]}
            if now == seen:
                continue
            self._stopped.wait(LOOK_EVERY_S)  # an editor may be half way through its save
            if any(_stamp(path) != stamp for path, stamp in now.items()):
                continue
            # Stamped before they are read, so that a save meanwhile is not missed.
            seen = {path: _stamp(path) for path in files_of(self.path)} | {self.path: now[self.path]}
            self._redraw(seen)

    def _walls(self, study: Study, stamps: Stamps) -> Catalogue:
        """Fitting a wall takes seconds, so it is done again only if it may have changed."""
        key = study.wall, study.systems, {path: at for path, at in stamps.items() if path.name != self.path.name}
        if study.wall and key != self._derived[0]:
            catalogue = catalogue_of(self.path)
            self._derived = key, {wall.name: catalogue[wall.name] for wall in study.wall}
        return self._derived[1] if study.wall else {}

    def _redraw(self, stamps: Stamps) -> None:
        save, last = self.state.saves + 1, self.state.verdict
        self._publish(save)  # drops the simulation at once, which frees the processor
        try:
            study, _, warnings = reading_of(self.path)
            draft = draft_of(study, self._walls(study, stamps), self.path, warnings)
        except Exception as error:
            kept = last._replace(status="Of the last good save." * bool(last.blocks), final=True)
            self._publish(save, mistakes=tuple(placed(told(error), self.path)), verdict=kept)
        else:
            self._publish(save, drawn=save, draft=draft, mistakes=(), verdict=Verdict("Simulating…"))
            self._redrawn.set()

    def _simulate(self) -> None:
        while self._redrawn.wait() and not self._stopped.is_set():
            self._redrawn.clear()
            self._sharpen(self.state)

    def _sharpen(self, state: State) -> None:
        def is_wanted() -> bool:
            return self.state.saves == state.drawn and not self._stopped.is_set()

        assert state.draft
        self._stopped.wait(5 * LOOK_EVERY_S)  # the page fetches its drawing first
        try:
            for verdict in verdicts(self.path, state.draft.study, is_wanted) if is_wanted() else ():
                self._publish(state.drawn, verdict=verdict)
        except Dropped:
            pass
        except Exception as error:
            refused = Verdict("No verdict, until the study can run.", final=True)
            self._publish(state.drawn, mistakes=tuple(placed(told(error), self.path)), verdict=refused)
