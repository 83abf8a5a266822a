"""Sentences that several studies use."""

SEGMENT_NAMES = {
    "A": "rent, lower income",
    "B": "rent, higher income",
    "C": "own, higher income",
    "D": "own, lower income",
}
QUINTILE_LABELS = {
    "1": "Poorest fifth",
    "2": "Second fifth",
    "3": "Middle fifth",
    "4": "Fourth fifth",
    "5": "Richest fifth",
}
UNDER_65 = "Adults under 65 are left out. They are about half of councils' spending on long-term care."
NO_SALES_DATA = (
    "No pre-funded care insurance is sold in the UK, so take-up cannot "
    "be fitted to sales: it rests on assumptions."
)


def insurance_in_study(rule: str) -> str:
    if rule == "none":
        return (
            "Care insurance is left out, as no pre-funded cover is sold in England. Set choice.rule to "
            "include it."
        )
    return f"Care insurance is included, by the {rule} rule. {NO_SALES_DATA}"


def left_out_of_simulation(rule: str) -> list[str]:
    """What no simulation of England counts."""
    return [
        UNDER_65,
        "Short-term care, the cost of assessing people, and needs below a council's threshold are left out.",
        "Unpaid care by partners and families is given no value in money.",
        "Nobody gives wealth away to pass the means test, and fees do not respond to a reform.",
        *[insurance_in_study(rule)] * (rule == "none"),
    ]
