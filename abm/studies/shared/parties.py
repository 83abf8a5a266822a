"""The parties among whom a reform moves money."""

from collections.abc import Mapping

from abm.present.formats import about

# The sign with which each yearly measure counts for each party.
PARTIES = {
    "councils": {"council_paid": -1},
    "nhs": {"nhs_paid": -1},
    "benefits": {"attendance_allowance": -1, "pension_credit": -1},
    "taxes": {"inheritance_tax": 1, "income_tax": 1, "tax_relief": -1},
    "households": {"household_net_receipts": 1},
    "providers": {"care_cost": 1},
    "insurers": {"premiums": 1, "equity_receipts": 1, "claims": -1},
}
PARTY_LABELS = {
    "councils": "Councils",
    "nhs": "The NHS",
    "benefits": "The benefits budget",
    "taxes": "Tax receipts",
    "households": "Older people and their heirs",
    "providers": "Care providers",
    "insurers": "Insurers",
}
NOTABLE = 0.01  # of the largest amount


def least_notable(amounts: Mapping[str, float]) -> float:
    return max(NOTABLE * max(map(abs, amounts.values())), 1.0)


def parties_in_words(amounts: Mapping[str, float]) -> str:
    """Those whose amount is above zero and worth a mention, from the largest down."""
    return ", ".join(
        f"{PARTY_LABELS[party][0].lower()}{PARTY_LABELS[party][1:]} {about(amount)}"
        for party, amount in sorted(amounts.items(), key=lambda each: -each[1])
        if amount > least_notable(amounts)
    )
