"""Evidence into parameters: life tables, health models, the economy and the population."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
