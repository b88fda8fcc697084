"""What the user asks to see: of which runs, when, where and on what scale."""

from collections.abc import Sequence
from dataclasses import dataclass

from .box import Bounds
from .fields import lives_on_membranes
from .plane import Plane, close_up
from .run import Run
from .snapshot import Snapshot
from .style import Range
from .table import Table


@dataclass(frozen=True)
class Request:
    runs: Sequence[Run]
    times: Sequence[float] = ()
    references: Sequence[Table] = ()
    membrane: int | None = None
    view: str | None = None
    cut: tuple[str | None, float | None] = (None, None)
    limits: Range | None = None
    tube: bool = False

    def snapshots(self) -> list[Snapshot]:
        """Of each run in turn, those at the times asked for, or else the last."""
        times: Sequence[float | None] = self.times or [None]
        return [run.snapshot(time) for run in self.runs for time in times]

    def labels(self) -> list[str] | None:
        """The run of each of the snapshots, if there are several runs."""
        names = [run.name for run in self.runs for _ in range(max(len(self.times), 1))]
        return names if len(self.runs) > 1 else None

    def planes(self, snapshots: Sequence[Snapshot]) -> list[Plane]:
        return [Plane(snapshot, *self.cut, membrane=self.membrane) for snapshot in snapshots]

    def view_of(self, planes: Sequence[Plane], name: str | None = None) -> Bounds:
        """The view for a quantity, or for shapes. Naming a membrane asks for a close one."""
        close = name is None or lives_on_membranes(name) or self.membrane is not None
        if self.view == "box" or not (close or self.view):
            return planes[0].box
        return close_up(planes, self.membrane, tube=self.tube or name == "phi")
