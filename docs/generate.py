"""Write the parts of the manual that come from the code. `make docs` writes them all."""

import argparse
from collections.abc import Callable
from functools import partial

from tools.manual import commands, figures, market, validation
from tools.manual.pages import write_rest
from tools.manual.references import REFERENCES


def references() -> None:
    for page, text in REFERENCES.items():
        write_rest(page, text())


# A page's name stands for the output of the commands that it marks.
PARTS: dict[str, Callable[[], None]] = {
    "references": references,
    **{page.stem.lower(): partial(commands.write, page) for page in commands.pages_with_commands()},
    "preset-costs": figures.preset_costs,
    "care-figures": figures.care,
    "market-figures": market.write,
    "reform-chart": figures.reform_chart,
    "council-map": figures.council_map,
    "validation-tables": validation.write,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default, all"
    )
    asked = parser.parse_args().parts or list(PARTS)
    if unknown := [name for name in asked if name not in PARTS]:
        parser.error(f"there is no part called {unknown[0]}. Choose from {', '.join(PARTS)}.")
    for name in asked:
        print(f"Writing {name}", flush=True)
        PARTS[name]()
