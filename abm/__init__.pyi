from .agents.council import Council
from .agents.insurer import Insurer
from .agents.retiree import Quote, Retiree
from .choice.supplied import Choice
from .model import CareModel
from .output.result import Result
from .reports.files import report
from .scenario.loading import load_scenario
from .scenario.schema import Scenario
from .studies.assess import assess
from .studies.bundle import bundle
from .studies.calibrate import calibrate
from .studies.compare.study import compare
from .studies.drawdown import drawdown
from .studies.market.study import market
from .studies.optimise import optimise
from .studies.portfolio.study import portfolio
from .studies.quote.study import quote
from .studies.reproduce.runner import reproduce
from .studies.run import run
from .studies.sweep.study import sweep
from .studies.utilisation import utilisation
from .studies.validate import validate

__all__ = [
    "CareModel",
    "Choice",
    "Council",
    "Insurer",
    "Quote",
    "Result",
    "Retiree",
    "Scenario",
    "assess",
    "bundle",
    "calibrate",
    "compare",
    "drawdown",
    "load_scenario",
    "market",
    "optimise",
    "portfolio",
    "quote",
    "report",
    "reproduce",
    "run",
    "sweep",
    "utilisation",
    "validate",
]
