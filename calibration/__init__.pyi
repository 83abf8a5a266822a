from .health.model import Care, HealthModel
from .infrastructure.errors import InputError

__all__ = ["Care", "HealthModel", "InputError"]
