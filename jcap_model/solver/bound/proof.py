"""Lower a run's bound a piece at a time: coarsely, then finely, then by branching."""

from collections.abc import Iterator
from enum import IntEnum

from jcap_model.network.cargo import Cargo
from jcap_model.solver.bound.branching import Tree
from jcap_model.solver.bound.descent import Descent
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.run import Run


class Stage(IntEnum):
    COARSE = 0
    FINE = 1
    BRANCHING = 2


class Proof:
    def __init__(self, cargo: Cargo, guide: Routed, run: Run, ends_run: bool = True) -> None:
        """It gives a first bound at once, so that even the shortest run has a gap to report.

        With every region closed, only rounding is left in the gap. If `ends_run`, the run then stops.
        """
        self._ends_run = ends_run
        self._cargo, self._run, self._descent = cargo, run, Descent(cargo, guide)
        run.tighten(self._descent.bound(PARAMETERS.coarse_stage[0]))
        self._stages = (
            self._sharpen(PARAMETERS.coarse_stage),
            self._sharpen(PARAMETERS.fine_stage),
            self._branch(),
        )

    def advance(self, up_to: Stage) -> bool:
        """Do one more piece. False if these stages have none left."""
        return not self._run.over and any(next(stage, False) for stage in self._stages[: up_to + 1])

    def finish(self, up_to: Stage = Stage.BRANCHING) -> None:
        while self.advance(up_to):
            pass

    def _sharpen(self, stage: tuple[float, float, int]) -> Iterator[bool]:
        for bound in self._descent.sharpen(stage, self._run):
            self._run.tighten(bound)
            yield True

    def _branch(self) -> Iterator[bool]:
        tree, work = Tree(self._descent, Router(self._cargo), self._run), 0
        while tree.can_grow:
            work += self._cargo.effort
            if self._run.may_settle and work > PARAMETERS.settling_branch_work:
                return
            tree.branch()
            if tree.is_closed and self._ends_run:
                self._run.stop()
            yield True
