"""Rating actions in order: an obligor holds each grade from its day until the next action."""

from dataclasses import dataclass

import numpy as np

from xlrisk.core.arrays import Ints

WITHDRAWN = -1
NEVER = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Actions:
    """Rating actions sorted by obligor and day, at most one a day.

    States count from 0, the best grade. The last of the `states` is default; WITHDRAWN is no state.
    """

    obligor: Ints
    day: Ints
    state: Ints
    states: int

    @property
    def default(self) -> int:
        return self.states - 1

    def following(self) -> tuple[Ints, Ints]:
        """The day and state of the same obligor's next action: NEVER and the same state after its last."""
        continues = np.append(self.obligor[1:] == self.obligor[:-1], False)
        day = np.where(continues, np.roll(self.day, -1), NEVER)
        return day, np.where(continues, np.roll(self.state, -1), self.state)


def sort_actions(obligor: Ints, day: Ints, state: Ints, states: int) -> Actions:
    """Order rows given in any order. Of two on one day for one obligor, the later row counts."""
    key = obligor * (np.ptp(day) + 1) + (day - day.min())
    order = np.sort(key * len(key) + np.arange(len(key))) % len(key)  # a stable argsort, several times as fast
    key = key[order]
    kept = order[np.append(key[1:] != key[:-1], True)]
    return Actions(obligor[kept], day[kept], state[kept], states)
