"""The engines, and the one list of them. `interface.py` says what an engine is."""

from .interface import Engine, Solver
from .matrix.engines import CannonEngine, FrontierEngine, SummaEngine
from .risks import BackupEngine, RiskEngine
from .sparse import SparseEngine
from .stepping import SteppingEngine

ENGINES: dict[str, Engine] = {
    engine.name: engine
    for engine in (
        SummaEngine(),
        CannonEngine(),
        FrontierEngine(),
        SparseEngine(),
        SteppingEngine(),
        RiskEngine(),
        BackupEngine(),
    )
}
"""Where several claim a job, `auto` takes the last."""

__all__ = ["ENGINES", "Engine", "Solver"]
