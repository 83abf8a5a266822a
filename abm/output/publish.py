"""Running a study into a result folder."""

from collections.abc import Callable
from pathlib import Path

from abm.output.folder import staged_folder
from abm.output.result import Result


def publish(study: Callable[[Path], Result], folder: str | Path, overwrite: bool = False) -> Result:
    """Claim `folder`, run `study` and save its result there. The study is given the folder being
    written, in which it may stream large tables or leave charts."""
    with staged_folder(folder, overwrite) as stage:
        result = study(stage)
        result._write(stage)
    result._stored_in(folder)
    return result
