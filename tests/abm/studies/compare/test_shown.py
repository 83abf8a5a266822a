"""The terminal and the report show each figure of a comparison under its own label."""

from pathlib import Path

from abm import Result

COSTS = {
    "The state in all": "public_cost",
    "Councils": "council_paid",
    "NHS": "nhs_paid",
    "Attendance Allowance": "attendance_allowance",
    "Pension Credit": "pension_credit",
    "Tax relief": "tax_relief",
    "Inheritance tax": "inheritance_tax",
}
OTHERS = {
    "More with paid care at home": "paid_care_at_home",
    "change in care by partners": "family_care",
    "change in care by other family": "other_family_care",
    "change in unmet need": "unmet_need",
    "More supported in care homes": "supported_in_care_home",
    "More supported at home": "supported_at_home",
    "More at the cap in care homes": "at_cap_in_care_home",
    "More at the cap at home": "at_cap_at_home",
    "More policies in force": "policies",
    "More premiums": "premiums",
    "More claims": "claims",
    "More insurer profit": "insurer_profit",
}
PARTIES = (
    "Councils",
    "The NHS",
    "The benefits budget",
    "Tax receipts",
    "Older people and their heirs",
    "Care providers",
    "Insurers",
)
LIFETIME = {
    "Mean paid for own care £# ± £# £# ± £#": "mean_own_cost",
    "by the highest 1%, at least £# ± £# £# ± £#": "own_cost_99th_percentile",
    "Pay more than £100,000 #% ± #% #% ± #%": "own_cost_is_high",
    "Sell their home #% ± #% #% ± #%": "sells_home",
    "Reach the cap 0.0% #% ± #%": "reaches_cap",
    "after years of paid care n/a # ± #": "years_to_cap",
    "Buy cover #% ± #% #% ± #%": "buys_cover",
}
SMALL = ("--people", 6000, "--set", "compare.cohort_people=1000", "--out", "result")


def test_one_reform(cli, says):
    Path("mixed.toml").write_text(
        "lifetime_cap = 40000\nnhs_nursing_payment = 300\n"
        "attendance_allowance_lower = 40\npremium_tax_relief = 0.3"
    )
    options = ("--reform", "mixed.toml", "--from", 2027, "--years", 13, "--set", "choice.rule=segment")
    out = cli("compare", *SMALL, *options).out
    result, page = Result.load("result"), Path("result/report.html").read_text()
    (reform,), costs = result.summary["reforms"], result.costs.set_index("part")
    assert out.startswith("From 2027-28, mixed costs councils")
    assert "outside the model" in page.partition('class="answer"')[2].partition("</p>")[0]
    for text in (out, page):
        words = "From 2027-28, mixed costs councils £# ± £# a year on average over its first 10 years"
        says(text, words, reform["council_cost"], reform["council_cost_standard_error"])
        says(text, "it costs the state £# ± £#.", reform["yearly_cost"], reform["yearly_cost_standard_error"])
        ends = [
            reform[f"{name}_{end}"] for name in ("council_cost", "yearly_cost") for end in ("low", "high")
        ]
        says(text, "the 90% range of the cost is £# to £# for councils, and £# to £# for the state", *ends)
        says(text, "Mixed. It has a lifetime cap of £40,000, an NHS nursing payment of £300 a week")
        says(text, "Adults under 65 are left out")
        more = result.difference.query("measure == 'paid_care_at_home' and 2027 <= year < 2037").difference
        words = "# ± # more people have paid care at home"
        says(text, words, more.mean(), reform["more_with_paid_care_standard_error"])
        tax = costs.loc["inheritance_tax", ["yearly_cost", "yearly_cost_standard_error"]]
        says(text, "allows for £# ± £# a year more inheritance tax", *tax.abs())
        says(text, "gains go to: older people and their heirs £#", reform["ledger"]["households"]["gain"])
        says(text, "paid for by: councils £#", reform["council_cost"])
        says(
            text,
            "Providers are paid £# more for a change in the amount",
            reform["providers_gain"]["more_care"]["gain"],
        )
        for label, gain in zip(PARTIES, reform["ledger"].values(), strict=True):
            says(text, f"{label} £# ± £#", *gain.values())
        for part, label in (
            ("more_care", "from more care"),
            ("price", "from price"),
            ("self_funders", "by self-funders' fees"),
        ):
            says(text, f"{label} £# ± £#", *reform["providers_gain"][part].values())
        last = result.difference.query("year == 2036").set_index("measure").difference.abs()
        says(text, "In 2036-37, # more do, and # fewer have no care", last.paid_care_at_home, last.unmet_need)
        after_tax = (reform[f"{name}_after_inheritance_tax"] for name in ("winners", "losers"))
        says(text, "After inheritance tax, #% gain over their lives and #% lose", *after_tax)
        says(text, "#% of the losers pay more", reform["losers_with_more_care"] / reform["losers"])
        says(text, "10 years, in 2026-27 prices.")
        says(text, "uprated from their price years. In cash when it starts: lifetime cap £40,800")

        words = "Of people aged 65 in 2027, #% would gain and #% would pay more over their lives"
        says(text, words, reform["winners"], reform["losers"])
        check_tables(says, text, result)
    london = result.gains.query("group == 'London'").iloc[0]
    says(page, "London £# ± £#", london.mean_gain, london.mean_gain_standard_error)


def check_tables(says, text, result):
    def with_errors(row, *names):
        return [row[name + end] for name in names for end in ("", "_standard_error")]

    says(text, "Cost to Mean of the first 10 years Present value of all 13 years")
    for label, name in COSTS.items():
        row = result.costs.set_index("part").loc[name]
        says(text, label + 2 * " £# ± £#", *with_errors(row, "yearly_cost", "present_value"))

    says(text, "2027-28 2028-29 2031-32 2036-37 2038-39")
    yearly = result.difference.query("year in [2027, 2028, 2031, 2036, 2038]").set_index("measure")
    for label, name in (COSTS | OTHERS).items():
        cells = yearly.loc[name, ["real_difference", "real_standard_error"]].to_numpy()
        cells = cells * [-1 if name == "inheritance_tax" else 1, 1]
        slot = " #" if label in OTHERS and (" in " in label or " at " in label) else " £#"
        words = label + "".join(slot + f" ±{slot}" * bool(error) for _, error in cells)
        says(text, words, *(each for value, error in cells for each in [value, error][: 1 + bool(error)]))

    says(text, "Wealth at 65 Mean lifetime gain Share of wealth Winners Losers Losers with more care")
    gains = result.gains.query("by in ['all', 'wealth_quintile']")
    labels = ("Everyone", *(f"{each} fifth" for each in ("Poorest", "Second", "Middle", "Fourth", "Richest")))
    for label, (_, row) in zip(labels, gains.iterrows(), strict=True):
        says(
            text,
            f"{label} £# ± £# #% ± #% #% #% #% £# ± £# #%",
            *with_errors(row, "mean_gain", "share_of_wealth"),
            *row[["winners", "losers", "losers_with_more_care"]],
            *with_errors(row, "mean_gain_after_inheritance_tax"),
            row.losers_after_inheritance_tax,
        )

    says(text, "People aged 65 in 2027, followed until death The baseline Mixed")
    lifetime = result.lifetime.dropna().set_index("measure")[["value", "standard_error"]]
    for words, name in LIFETIME.items():
        says(text, words, *lifetime.loc[name].to_numpy().ravel()[-words.count("#") :])


def test_a_saving_beside_a_cost(cli, says):
    Path("cut.toml").write_text("personal_expenses_allowance = 10")
    out = cli(
        "compare",
        *SMALL,
        "--reform",
        "cut.toml",
        "--reform",
        "wales",
        "--years",
        1,
        "--as-announced",
        "--no-range",
    ).out
    page = Path("result/report.html").read_text()
    assert "90% range" not in out
    says(out, "Its amounts are as announced. In cash when it starts: personal expenses allowance £10.")
    for reform, verb, sign in zip(
        Result.load("result").summary["reforms"], ("saves", "costs"), (-1, 1), strict=True
    ):
        name, cost, error = (
            {"cut": "cut", "wales": "Wales's system"}[reform["reform"]],
            reform["yearly_cost"],
            reform["yearly_cost_standard_error"],
        )
        councils = sign * reform["council_cost"], reform["council_cost_standard_error"]
        says(out, f"{name} {verb} councils £# ± £# a year in its first year", *councils)
        says(out, f"it {verb} the state £# ± £#.", sign * cost, error)
        scale = (
            sign * reform[each] for each in ("share_of_gdp", "cost_per_household", "pence_on_basic_rate")
        )
        says(
            out,
            "is #% of the UK's GDP, £# for each household in England, or #p on the UK's basic rate",
            *scale,
        )
        says(page, f"it {verb} the state £# ± £#.", sign * cost, error)
        says(page, "The state in all £# ± £#", cost, error)


def test_the_2021_plan_says_what_it_leaves_out_and_in_full_what_it_does_to_prices(cli, says):
    plans = ("--reform", "england-2021-plan", "--reform", "england-2021-plan-in-full")
    out = cli("compare", *SMALL, *plans, "--years", 1, "--no-range").out
    assert out.count("This leaves out the plan's right for self-funders to buy at councils' rates") == 1
    parts = Result.load("result").summary["reforms"][1]["providers_gain"]
    words = "they get £# more from the change in councils' rates, and £# less from people who would have"
    says(out, words, parts["council_rates"]["gain"], -parts["self_funders"]["gain"])
