"""What a worker is sent, and what it sends back."""

import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from calibration.infrastructure.errors import InputError, in_one_line
from calibration.infrastructure.inputs import supplied_inputs

R = TypeVar("R")

TRIES = 2  # a task that loses its worker this often is taken to be the cause
WORKER_LOST = "Its worker process kept dying, perhaps for lack of memory."


@dataclass(frozen=True)
class TaskOutcome(Generic[R]):
    """How the task numbered `index` ended: with a `value`, or with a one-line `error`.

    `trace` is the traceback of an error that is a fault in the code rather than in the input.
    """

    index: int
    value: R | None = None
    error: str | None = None
    trace: str | None = None


@dataclass(frozen=True)
class Job(Generic[R]):
    """A function, with the contents of the files it reads, so that workers need no shared disk."""

    function: Callable[[Any], R]
    files: Mapping[str, bytes]

    def attempt(self, index: int, task: object) -> TaskOutcome[R]:
        try:
            with supplied_inputs(self.files):
                return TaskOutcome(index, self.function(task))
        except Exception as error:
            return failure(index, error)


def failure(index: int, error: BaseException) -> TaskOutcome[Any]:
    trace = None if isinstance(error, InputError) else "".join(traceback.format_exception(error))
    return TaskOutcome(index, error=in_one_line(error), trace=trace)
