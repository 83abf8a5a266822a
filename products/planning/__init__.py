"""One household's planning problems."""
