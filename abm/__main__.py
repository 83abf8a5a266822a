"""`python -m abm` is the `ltcsim` command."""

from abm.cli.main import main

if __name__ == "__main__":
    main()
