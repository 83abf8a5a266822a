"""The rules of docs/model.md written a second time, in plain Python and one week at a time.

It is told when each person's health changed, and works out every pound. Each trait's share must be 0 or 1.
The economy, prices and reserving values come from `calibration` and `products`, which have their own tests.
"""

import math
from collections import Counter
from types import SimpleNamespace

import numpy as np

from abm.world.fees import fees_by_place
from calibration.economy.paths import economic_path
from calibration.health.presets import health_model
from calibration.infrastructure.settings import key_notes
from calibration.population.geography import COUNCIL_NAMES, REGION_OF
from calibration.population.parameters import shipped_parameters
from products.contracts.guarantee import Guarantee
from products.contracts.premium_rates import premium_rates
from products.contracts.values import unit_values

WEEKS = 365.25 / 7
STATES = HEALTHY, AT_HOME, CARE_HOME, DEAD = "healthy", "care_at_home", "care_home", "dead"
SEXES = ("male", "female")
MOMENT = 1e-9
WITH_EARNINGS = ("pension_credit_single", "pension_credit_couple", "nhs_nursing_payment")
TAX_BANDS = (
    "income_tax_allowance",
    "higher_rate_threshold",
    "nil_rate_band",
    "residence_band",
    "residence_band_taper",
)


PROCEEDS = 0.97 * math.exp(-0.035 / 2)  # of a home, after the cost of its sale and six months' wait
LOAN_NODES = np.linspace(-5, 1.5, 66)  # logs of a loan over its home, between which the guarantee is linear


def fees_over_englands(care):
    """Each fee in each council, from the product's own table, which `areas/test_figures.py` checks."""
    regional, local = fees_by_place(care, shipped_parameters().councils)
    return {
        council: {
            name: fees[REGION_OF[place]]
            * local[name.rsplit("_", 2)[0] + "_level"][place]
            / getattr(care, name)
            for name, fees in regional.items()
        }
        for place, council in enumerate(COUNCIL_NAMES)
    }


def years_of(scenario):
    """Each year's keys, with money in that year's pounds."""
    economy, since = scenario.economy, scenario.start_year - 2026
    path, health = economic_path(economy, scenario.years, scenario.seed), health_model(scenario.health)
    basis = (scenario.product, scenario.insurer, health, economy, scenario.start_year, scenario.years)
    quotes = premium_rates(*basis, path=path)
    values = unit_values(basis[0], basis[1].reserving, *basis[2:], insurer=basis[1], path=path)
    to_start, local = (1 + economy.inflation) ** since, fees_over_englands(scenario.care)
    guarantee = Guarantee(values.assumed, 0.13, 0.035)
    for t in range(scenario.years):
        keys = {}
        for section in ("policy", "care", "household", "choice", "product", "insurer"):
            for name, field in type(scenario.get(section)).model_fields.items():
                value = keys[name] = scenario.get(f"{section}.{name}")
                if isinstance(value, float) and key_notes(field).get("price_year"):
                    index = path.earnings[t] if name in WITH_EARNINGS else path.prices[t]
                    if name.endswith(("_council_rate", "_market_fee")):
                        index = path.fees[t] * (1 + economy.fee_growth) ** since
                    if name in TAX_BANDS:  # frozen until April 2031
                        index = path.prices[t] / path.prices[min(t, 2030 - scenario.start_year)] / to_start
                    keys[name] = value * to_start * index
        equity = quotes.equity_value if scenario.product.equity_release == "share" else quotes.loan
        yield SimpleNamespace(
            **keys,
            year=scenario.start_year + t,
            prices=path.prices[t],
            earnings=path.earnings[t],
            inflation=path.prices[t + 1] / path.prices[t],
            house_growth=path.houses[t + 1] / path.houses[t],
            interest=path.interest[t],
            savings_interest=path.savings_interest[t],
            fee_levels=local,
            quotes={"regular": quotes.regular[t], "single": quotes.single[t], "equity_release": equity[t]},
            values={
                name: table[t + 1]
                for name, table in vars(values).items()
                if name not in ("prices", "assumed")
            },
            to_start=to_start,
            guarantee=guarantee.per_pound(t + 1, np.exp(LOAN_NODES)),
        )


class Person:
    """`moves` is `{year: (time, state)}`, and `rows` gains a Counter of amounts for each year lived."""

    def __init__(self, moves, **facts):
        vars(self).update(facts)
        self.moves, self.rows, self.state, self.partner = moves, [], HEALTHY, None
        self.policy = self.bought = self.onset_wealth = self.cap_year = self.income_fell = None
        self.saved_as_client_in = None
        self.accrued = self.meter = self.weeks_metered = self.weeks_funded = self.weeks_unprotected = 0.0
        self.sold_for = self.ceded = self.loan = self.estate = self.to_partner = self.kept = 0.0
        self.weeks_to_sale, self.widowed, self.died_in_debt = math.inf, False, False

    def post(self, times=1.0, **amounts):
        for name, amount in amounts.items():
            self.rows[-1][name] += times * amount

    @property
    def partner_at_home(self):
        return self.partner is not None and self.partner.state != CARE_HOME

    @property
    def alone(self):
        return self.partner is None and not self.with_others


# Income


def gross_pension(person, y):
    return person.state_pension * y.earnings + person.private_pension * y.prices


def net_pension(person, y):
    gross = gross_pension(person, y)
    tax = y.basic_rate * max(gross - y.income_tax_allowance, 0)
    return gross - tax - (y.higher_rate - y.basic_rate) * max(gross - y.higher_rate_threshold, 0)


def income_per_head(person, y):
    return (net_pension(person, y) + net_pension(person.partner or person, y)) / 2


def interest_on(balance, person, y):
    if balance < person.kept:
        return person.kept * y.savings_interest - (person.kept - balance) * y.deferred_payment_interest
    if person.state == CARE_HOME:
        return balance * y.savings_interest
    return balance * (y.inflation * (1 - (y.drawdown_richer if person.richer else y.drawdown_poorer)) - 1)


def credit_interest(person):
    unencumbered = person.home + person.savings - person.kept
    credit = max(person.accrued, -max(unencumbered, 0))
    person.savings, person.accrued = person.savings + credit, 0.0
    person.post(income_less_spending=credit)


def write_off(person, security):
    lost = max(person.kept - person.savings - security, 0)
    person.savings += lost
    person.post(lost, council_paid=1, person_paid=-1, net_cost=-1, capital_spent=-1)


def passed_on(person, y):
    """A week's pension, from a resident to a partner at home."""
    if not (person and person.state == CARE_HOME and person.partner_at_home):
        return 0.0
    private = person.private_pension * y.prices / gross_pension(person, y)
    return y.partner_pension_share * private * net_pension(person, y) / WEEKS


def pension_credit(person, y, capital, income, on_allowance):
    """The award, and whether income with that deemed from capital is above the guarantee."""
    heads, guarantee, additions = 1, y.pension_credit_single, on_allowance
    if person.state == AT_HOME and person.partner_at_home:
        heads, guarantee, additions = (
            2,
            y.pension_credit_couple,
            2 * (on_allowance and person.partner.state == AT_HOME),
        )
        income, capital = (
            income + net_pension(person.partner, y) / WEEKS,
            capital + max(person.partner.savings, 0),
        )
    additions *= person.state == CARE_HOME or not person.with_others
    income += max(math.ceil((capital - y.pension_credit_capital) / y.pension_credit_capital_step), 0)
    return max(guarantee + additions * y.severe_disability_addition - income, 0) / heads, income > guarantee


# The home


def is_occupied(person, y):
    return person.partner_at_home or (person.with_others and y.qualifying_relative_share)


def is_unprotected(person, y):
    counts = y.home_counts_in_care_home if person.state == CARE_HOME else y.home_counts_at_home
    return counts and not (y.home_disregard_for_partner and is_occupied(person, y))


def defers(y):
    return y.deferred_payments and y.deferred_payment_take_up


def part_with_home(person, y, time, share=1.0):
    value = share * person.home * y.house_growth**time
    person.post(home_gains=value - share * person.home)
    person.home *= 1 - share
    return value


def sell_home(person, y, time):
    value = part_with_home(person, y, time)
    person.post(home_gains=-y.selling_cost * value, homes_sold=value > 0 and not person.sold_for)
    write_off(person, (1 - y.selling_cost) * value)
    person.savings += (1 - y.selling_cost) * value
    person.sold_for, person.weeks_to_sale, person.kept = person.sold_for + value, math.inf, 0.0


# A week of care


def by_partner(person, y):
    return y.partner_care_share and person.partner and person.partner.state == HEALTHY


def needs_of(person, y):
    """The council's rate and the market fee, both after what the NHS pays and what is free."""
    local = {name: getattr(y, name) * level for name, level in y.fee_levels[person.council].items()}
    nhs = free = 0.0
    if person.state == AT_HOME:
        cost = 0.0 if by_partner(person, y) else y.paid_care_share * local["at_home_council_rate"]
        free = y.free_care_at_home * cost * (y.personal_care_share if y.only_personal_care_is_free else 1)
        rate, fee = cost - free, (cost - free) * y.at_home_market_ratio
    elif y.continuing_healthcare_share:
        rate, fee, nhs = 0.0, 0.0, local["nursing_council_rate"]
    else:
        kind = "nursing" if y.nursing_share else "residential"
        nhs = y.nursing_share * y.nhs_nursing_payment
        free = y.personal_care_payment + y.nursing_share * y.council_nursing_payment
        rate, fee = (local[kind + name] - nhs - free for name in ("_council_rate", "_market_fee"))
    return rate, rate if y.self_funders_at_council_rate else fee, nhs, free


def limits_of(person, y, home_counts):
    resident = person.state == CARE_HOME
    setting = (
        "_with_home" if home_counts or (resident and person.sold_for) else "" if resident else "_at_home"
    )
    names = ("lower_capital_limit", "upper_capital_limit")
    return [getattr(y, name + setting) or getattr(y, name) for name in names]


def protected_income(person, y):
    if person.state == CARE_HOME:
        return y.personal_expenses_allowance
    if person.partner_at_home:
        return y.minimum_income_guarantee_couple + y.housing_costs / 2 + y.disability_spending
    return y.minimum_income_guarantee + y.housing_costs + y.disability_spending


def attendance_allowance(person, y):
    if not y.attendance_allowance_take_up or person.weeks_funded > y.attendance_allowance_weeks - MOMENT:
        return 0.0
    higher = person.state == CARE_HOME or y.higher_rate_at_home
    return y.attendance_allowance_higher if higher else y.attendance_allowance_lower


def benefit(person, y):
    standard = {AT_HOME: y.benefit_at_home, CARE_HOME: y.benefit_care_home}.get(person.state, 0.0)
    return person.policy.cover * standard if person.policy else 0.0


def bill_of(person, y):
    resident, (rate, fee, nhs, free) = person.state == CARE_HOME, needs_of(person, y)
    waited = person.weeks_unprotected > y.home_disregard_weeks - MOMENT
    counts = bool(person.home and waited and is_unprotected(person, y))
    home = max(y.home_valuation * person.home * (1 - person.ceded) - person.loan, 0)
    capital, (lower, upper) = round(person.savings + counts * home, 2), limits_of(person, y, counts)

    pension = net_pension(person, y) / WEEKS + passed_on(person.partner, y)
    allowance, insurance = attendance_allowance(person, y), benefit(person, y) / WEEKS
    ignored, protected = y.insurance_disregard * insurance, protected_income(person, y)
    for_dwp = resident and person.weeks_to_sale == math.inf and not is_occupied(person, y)
    dwp_capital = round(
        person.savings + for_dwp * max(0.9 * person.home * (1 - person.ceded) - person.loan, 0), 2
    )
    credit, has_disregard = pension_credit(
        person, y, dwp_capital, pension + insurance - ignored, allowance > 0
    )
    usual = pension - passed_on(person, y) + allowance + credit

    capped = y.lifetime_cap is not None and person.meter >= y.lifetime_cap
    living = y.daily_living_costs if resident and y.lifetime_cap else 0.0
    owed = min(rate, living) if capped else rate
    most = (y.maximum_charge_in_care_home if resident else y.maximum_charge_at_home) or math.inf
    above = capital > max(upper, fee)
    if above:
        charge, top_up = min(owed, most), (fee - rate) * (owed + fee - rate <= most)
        if resident:
            top_up = min(fee - rate, most - charge)
        top_up *= person.saved_as_client_in != person.state
    else:
        couple = not resident and person.partner_at_home
        share = (0.75 if person.partner.state == AT_HOME else 1.5) if couple else 1
        protected += y.savings_disregard * share * has_disregard
        tariff_income = y.tariff_income * max(math.ceil((capital - lower) / y.tariff_step), 0)
        charge, top_up = min(max(usual + insurance - ignored + tariff_income - protected, 0), owed, most), 0
    at_stake = y.attendance_allowance_higher * y.attendance_allowance_take_up * resident
    left_after = math.inf if above else usual - allowance + insurance - ignored + tariff_income - protected
    if rate + free - min(max(left_after, 0), charge) < at_stake and y.attendance_allowance_weeks < WEEKS:
        charge = rate + free
        top_up = max(min(top_up, most - charge), 0)
    paid, council, spare = charge + top_up, rate + free - charge, 0 if above else ignored

    deferring = resident and above and counts and person.savings <= y.upper_capital_limit and defers(y)
    if resident:
        spending = min(usual + insurance, max(protected, deferring * y.deferred_payment_income) + spare)
    else:
        kept = protected + (capital > lower) * y.living_standard_kept * max(usual - protected, 0)
        spending = max(min(usual + insurance - paid, usual), min(usual, kept) + spare)
    funded = resident and bool(council > 0 or y.continuing_healthcare_share)
    if person.weeks_funded and not funded:
        person.weeks_funded = 0.0
        return bill_of(person, y)
    return SimpleNamespace(
        paid=paid,
        council=council,
        nhs=nhs,
        at_council_rate=rate + free,
        rate=rate,
        allowance=allowance,
        credit=credit,
        insurance=insurance,
        left=usual - spending,
        top_up=top_up,
        counts=counts,
        deferring=deferring,
        above=above,
        capped=capped,
        funded=funded,
        saving=usual + insurance - paid - spending,
        metered=max((rate if y.cap_counts == "all" else min(paid, rate)) - living, 0),
    )


def pay_week(person, y, week, weeks):
    """One week, or the part of it until a clock runs out. Returns its length."""
    if person.weeks_to_sale < MOMENT:
        sell_home(person, y, week / WEEKS)
    bill, resident, unprotected = bill_of(person, y), person.state == CARE_HOME, is_unprotected(person, y)
    must_sell = y.sell_home == "when_it_counts" or (person.savings <= 1e-6 and bill.saving < 0)
    if resident and bill.counts and must_sell and not (is_occupied(person, y) or defers(y)):
        person.weeks_to_sale = min(person.weeks_to_sale, y.selling_weeks)
        bill = bill_of(person, y)
    if bill.deferring and not person.kept:
        person.kept = min(max(person.savings, 0), y.lower_capital_limit)
    if resident:
        weeks = min(weeks, person.weeks_to_sale)
    if unprotected and person.home and not bill.counts:
        weeks = min(weeks, y.home_disregard_weeks - person.weeks_unprotected)
    if bill.funded and bill.allowance:
        weeks = min(weeks, y.attendance_allowance_weeks - person.weeks_funded)

    cost = bill.paid + bill.council + bill.nhs
    if cost and person.onset_wealth is None:
        person.onset_wealth = (person.savings + person.home) / y.prices
    person.post(weeks, care_cost=cost, person_paid=bill.paid, council_paid=bill.council, nhs_paid=bill.nhs)
    person.post(weeks, care_volume=bill.at_council_rate + bill.nhs)
    arranged = bill.at_council_rate - bill.rate if not resident else 0
    whole = (bill.at_council_rate + bill.nhs) * bool(bill.at_council_rate)
    person.post(weeks, care_volume_at_council_rate=arranged if bill.top_up else whole)
    person.post(weeks, attendance_allowance=bill.allowance, pension_credit=bill.credit)
    person.post(weeks, income_less_spending=bill.left, capital_spent=-bill.saving)
    person.post(weeks, net_cost=bill.paid - bill.allowance - bill.credit - bill.insurance)
    person.post(weeks, cost_at_council_rate=bill.at_council_rate, years_paid=(cost > 0) / WEEKS)
    person.post(weeks, client_contributions=0 if bill.above else bill.paid)
    in_disregard = unprotected and person.home and not bill.counts
    if bill.rate and bill.saving > 1e-6 and not bill.above and not in_disregard:
        person.saved_as_client_in = person.state
    if resident and bill.council and not in_disregard:
        person.post(council_admissions=not any(row["council_admissions"] for row in person.rows))

    person.accrued += interest_on(person.savings + bill.saving * weeks / 2, person, y) * weeks / WEEKS
    person.savings += bill.saving * weeks
    person.weeks_funded += weeks * bill.funded
    person.weeks_unprotected = person.weeks_unprotected + weeks if unprotected else 0.0
    person.weeks_to_sale -= weeks * resident
    if y.lifetime_cap and not bill.capped:
        person.meter += weeks * bill.metered
        person.weeks_metered += weeks * (bill.rate > 0)
        person.cap_year = y.year if person.meter >= y.lifetime_cap else None
    return weeks


def count(person, y):
    person.post(people=1, people_85_plus=person.age >= 85, policies=person.policy is not None)
    if person.state == HEALTHY:
        return
    bill, place = bill_of(person, y), "at_home" if person.state == AT_HOME else "in_care_home"
    person.post(**{person.state: 1}, claimants=person.policy is not None, council_supported=bill.council > 0)
    if not bill.at_council_rate:
        unpaid = "other_family_care" if y.other_family_share else "unmet_need"
        person.post(**{"nhs_funded" if bill.nhs else "family_care" if by_partner(person, y) else unpaid: 1})
    else:
        funding = "supported" if bill.council else "self_funding"
        person.post(**{f"{funding}_{place}": 1, f"at_cap_{place}": bill.capped})
        if person.state == AT_HOME:
            person.post(paid_care_at_home=1, full_cost_clients_at_home=not (bill.council or bill.above))


# Insurance


def receive(person, y, time, kind, amount):
    """`at_year_end` is what the insurer's cash flows have grown to by then."""
    grown = (1 - y.expense_rate) * (1 + y.interest) ** (1 - time)
    person.post(amount, **{kind: 1}, expenses=y.expense_rate, at_year_end=grown)


def spend(person, y, amount, at_year_end):
    person.post(expenses=amount, at_year_end=-at_year_end)


def pay_premium(person, y, time, premium):
    receive(person, y, time, "premiums", premium)
    own_part = premium * (1 - y.premium_tax_relief)
    person.post(tax_relief=premium - own_part, net_cost=own_part)
    return own_part


def offer(person, y, choose, price_factor):
    if person.state != HEALTHY or person.bought or not max(y.youngest_age, 65) <= person.age <= y.oldest_age:
        return
    quotes = {way: price_factor * each[SEXES.index(person.sex), person.age] for way, each in y.quotes.items()}
    person.post(offered=1, income=income_per_head(person, y), lives_alone=person.alone)
    person.post(partnered=person.partner is not None, **{f"quote_{way}": quotes[way] for way in quotes})
    way, cover = choose(person, y, quotes)
    if way == "none":
        return
    price = cover * quotes[way]
    if (way == "single" and price * (1 - y.premium_tax_relief) > person.savings) or (
        way == "equity_release" and not (person.alone and price <= y.largest_equity_share * person.home)
    ):
        person.post(declined=1)
        return
    person.policy = person.bought = SimpleNamespace(
        way=way, cover=cover, price=price, year=y.year, age=person.age, home=person.home, lapse_year=None
    )
    person.bought.partnered = person.partner is not None
    person.post(sold=1)
    spend(person, y, y.initial_expense, y.initial_expense * (1 + y.interest))
    if way == "single":
        person.savings -= pay_premium(person, y, 0, price)
    elif way == "equity_release":
        person.ceded, person.loan = (price / person.home, 0) if y.equity_release == "share" else (0, price)


def owes_premiums(person, y):
    regular = person.policy and person.policy.way == "regular"
    return regular and person.state == HEALTHY and person.age <= (y.last_premium_age or math.inf)


def lapse(person, y):
    lapses = y.lapse_rate_after_income_fall if person.income_fell == y.year - 1 else y.lapse_rate
    if lapses and owes_premiums(person, y) and person.policy.year < y.year:
        person.policy.lapse_year, person.policy = y.year, None
        person.post(lapses=1)


def run_policy(person, y, start, end):
    for due in np.arange(y.premiums_per_year) / y.premiums_per_year:
        if owes_premiums(person, y) and start <= due < end:
            own_part = pay_premium(person, y, due, person.policy.price / y.premiums_per_year)
            person.post(income_less_spending=own_part)
    grown = ((1 + y.interest) ** (1 - start) - (1 + y.interest) ** (1 - end)) / math.log(1 + y.interest)
    person.post(benefit(person, y), claims=end - start, at_year_end=-grown)
    running = y.claims_expense * benefit(person, y) + y.yearly_expense * bool(person.policy)
    spend(person, y, running * (end - start), running * grown)


def settle_equity(person, y, time):
    if person.ceded or person.loan:
        owed = person.loan * (1 + y.loan_rate) ** time / (person.home * y.house_growth**time)
        given_up = part_with_home(person, y, time, person.ceded or min(owed, PROCEEDS))
        receipt = given_up * (PROCEEDS if person.ceded else 1)
        receive(person, y, time, "equity_receipts", receipt)
        person.post(net_cost=given_up, home_gains=receipt - given_up)
        person.ceded, person.loan, person.weeks_to_sale = 0.0, 0.0, y.selling_weeks


def value_policy(person, y):
    cell, policy = (SEXES.index(person.sex), person.age, STATES.index(person.state)), person.policy
    value, kept = {name: table[cell] for name, table in y.values.items()}, 1 - y.expense_rate
    lapses, running = "_with_lapses" * (policy.way == "regular"), 40 * y.to_start
    reserve = 1.02 * policy.cover * value[f"benefits{lapses}"] + running * value[f"maintenance{lapses}"]
    if policy.way == "regular":
        reserve -= kept * policy.price * value["premiums"]
    person.post(
        reserve, reserve=1, **{"active_life_reserve" if person.state == HEALTHY else "claims_reserve": 1}
    )
    person.loan *= 1 + y.loan_rate
    person.post(equity_assets=kept * person.ceded * person.home * value["home"])
    if person.loan:
        loan = min(person.loan, person.home * math.exp(LOAN_NODES[-1]))
        put = np.interp(math.log(loan / person.home), LOAN_NODES, y.guarantee[cell[0], cell[1] - 40, cell[2]])
        person.post(equity_assets=kept * loan * (value["loan"] - put))


# The year


def die(person, y, time):
    credit_interest(person)
    person.died_in_debt = person.savings < person.kept and person.home > 0
    person.post(deaths=1)
    write_off(person, person.home * y.house_growth**time)
    if heir := person.partner:
        person.estate = person.to_partner = person.savings + person.home * y.house_growth**time
        heir.savings, heir.home = heir.savings + person.savings, heir.home + person.home
        heir.private_pension += y.survivor_pension_share * person.private_pension
        heir.partner, heir.widowed = None, True
    else:
        home = part_with_home(person, y, time)
        estate, bands = person.savings + home, 2 if person.widowed or y.widowed_share else 1
        assessed = y.taxable_estate_share * estate
        residence = max(bands * y.residence_band - max(assessed - y.residence_band_taper, 0) / 2, 0)
        residence = min(residence, home + person.sold_for) * y.descendants_share
        tax = y.inheritance_tax_rate * max(assessed - bands * y.nil_rate_band - residence, 0)
        person.post(estates=estate, inheritance_tax=tax)
        person.estate = estate - tax
    person.savings = person.home = person.kept = 0.0


def move(person, y, time, state):
    person.post(new_claims=person.policy is not None and person.state == HEALTHY)
    person.state = state
    person.kept *= state in (CARE_HOME, DEAD)
    if state == HEALTHY:
        person.weeks_funded = person.weeks_unprotected = 0.0
        person.saved_as_client_in = None
    if state in (CARE_HOME, DEAD):
        settle_equity(person, y, time)
        if person.partner:
            person.partner.income_fell = y.year
    if state == DEAD:
        die(person, y, time)


def pass_time(person, y, start, end):
    run_policy(person, y, start, end)
    person.post(
        (end - start) * (person.age >= 65), income_tax=gross_pension(person, y) - net_pension(person, y)
    )
    if person.state == HEALTHY:
        saved = interest_on(person.savings, person, y) + y.saving_rate * net_pension(person, y)
        person.accrued += saved * (end - start)
        return
    person.post(**{"years_at_home" if person.state == AT_HOME else "years_in_care_home": end - start})
    week = start * WEEKS
    while week < end * WEEKS - MOMENT:
        week += pay_week(person, y, week, min(1.0, end * WEEKS - week))


def close_year(person, y):
    credit_interest(person)
    person.post(home_gains=person.home * (y.house_growth - 1))
    person.home *= y.house_growth
    write_off(person, person.home)
    person.post(deferred_debt=max(person.kept - person.savings, 0))
    person.meter *= y.inflation
    person.age += 1
    person.post(entrants=person.age == 65)
    if person.policy:
        value_policy(person, y)


def live_year(household, y, choose, price_factor):
    def living():
        return [person for person in household if person.state != DEAD]

    for person in living():
        opening = {name: getattr(person, name) for name in ("person_id", "age", "savings", "home")}
        person.rows.append(Counter({**opening, "year": y.year, "prices": y.prices, "health": person.state}))
        offer(person, y, choose, price_factor)
    for person in living():
        lapse(person, y)
        person.rows[-1]["choice"] = person.policy.way if person.policy else "none"
        if person.age >= 65:
            count(person, y)
    now, movers = 0.0, [person for person in living() if y.year in person.moves]
    for mover in sorted(movers, key=lambda person: person.moves[y.year]):
        time, state = mover.moves[y.year]
        for person in living():
            pass_time(person, y, now, time)
        move(mover, y, time, state)
        now = time
    for person in living():
        pass_time(person, y, now, 1.0)
    for person in living():
        close_year(person, y)
