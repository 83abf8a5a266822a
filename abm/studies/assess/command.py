"""`ltcsim assess`."""

from functools import partial
from typing import Annotated

import typer

from abm.studies.shared.commands import ONE_PERSON, MaySave
from abm.studies.shared.options import PricedKeys, Reforms, amount, chosen, parsed
from calibration.infrastructure.errors import InputError

HEADING = ONE_PERSON


def command(
    *,
    income: Annotated[str | None, amount("Pensions a week, after tax.")] = None,
    savings: Annotated[str | None, amount("Their own savings, or half of a couple's.")] = None,
    home: Annotated[str | None, amount("The value of their share of a home.")] = None,
    fee: Annotated[str | None, amount("A self-funder's fee a week. By default, England's average.")] = None,
    council_rate: Annotated[
        str | None, amount("The council's rate a week. By default, England's average.")
    ] = None,
    weeks: Annotated[
        int | None, typer.Option(metavar="N", help="How long care lasts; 156 by default.")
    ] = None,
    partner: Annotated[bool, typer.Option("--partner", help="A partner lives at home.")] = False,
    partner_income: Annotated[str | None, amount("Their pensions a week. By default, the same.")] = None,
    partner_savings: Annotated[str | None, amount("Their savings. By default, the same.")] = None,
    partner_care: Annotated[
        str | None, typer.Option(metavar="none|at_home|care_home", help="The care that the partner needs.")
    ] = None,
    attendance_allowance: Annotated[
        str | None, typer.Option(metavar="none|lower|higher", help="The rate paid; by default, the higher.")
    ] = None,
    at_home: Annotated[bool, typer.Option("--at-home", help="Care at home, not in a care home.")] = False,
    nursing: Annotated[
        bool, typer.Option("--nursing", help="A nursing place, which the NHS helps with.")
    ] = False,
    private_pension: Annotated[
        str | None, amount("The part of the income that is a private pension.")
    ] = None,
    expenses: Annotated[str | None, amount("Housing costs and disability spending a week, at home.")] = None,
    cover: Annotated[
        float | None, typer.Option(metavar="N", help="Insurance, as a multiple of standard cover.")
    ] = None,
    flat: Annotated[
        bool, typer.Option("--flat", help="No interest, inflation, uprating, benefits, NHS share or sale.")
    ] = False,
    asked: Reforms,
    keys: PricedKeys,
    output: MaySave,
) -> None:
    """Explain one person's weekly charge for care and how their savings run down, with any reforms."""
    from abm.studies.assess.study import assess

    if at_home and nursing:
        raise InputError("--nursing is a place in a care home, so it cannot go with --at-home.")
    means = parsed(income=income, savings=savings, home=home, private_pension=private_pension)
    costs = parsed(fee=fee, council_rate=council_rate, expenses=expenses)
    means |= parsed(partner_income=partner_income, partner_savings=partner_savings)
    words = chosen(partner_care=partner_care, attendance_allowance=attendance_allowance)
    setting = "at_home" if at_home else "nursing_home" if nursing else None
    flags = chosen(weeks=weeks, setting=setting, partner=partner or None, cover=cover, flat=flat or None)
    output.run(
        partial(
            assess, keys.scenario(), asked.reforms or [], **asked.terms(), **words, **means, **costs, **flags
        )
    )
