from .errors import InputError
from .health.model import Care, HealthModel

__all__ = ["Care", "HealthModel", "InputError"]
