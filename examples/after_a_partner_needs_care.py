"""Extending the model as a Mesa user would: people who buy cover once their partner needs care."""

import mesa

from abm import CareModel, Choice, Quote, Retiree, Scenario


class WarnedByExperience(Retiree):
    def choose(self, quote: Quote) -> Choice:
        if self.partner is None or self.partner.care == "none":
            return Choice("none")
        if quote.single_premium <= 0.5 * self.savings:
            return Choice("single")
        if quote.regular_premium / 2 <= 0.1 * self.income:
            return Choice("regular", cover=0.5)
        return Choice("none")


def insured(model: CareModel) -> float:
    """Weighted up to England."""
    return sum(model.retiree_agents.select(lambda person: person.choice != "none").get("weight"))


def main() -> None:
    model = CareModel(Scenario(years=10, population={"people": 2_000}), retiree_class=WarnedByExperience)
    collector = mesa.DataCollector(
        model_reporters={
            "year": lambda model: model.year - 1,
            "insured": insured,
            "council_paid": lambda model: model.council.paid,
            "reserve": lambda model: model.insurer.reserve,
        }
    )
    while model.running:
        model.step()
        collector.collect(model)
    print(collector.get_model_vars_dataframe().round().astype(int).to_string(index=False))


if __name__ == "__main__":
    main()
