"""How retirees choose cover."""
