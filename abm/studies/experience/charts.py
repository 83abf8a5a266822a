"""The charts of an `experience`."""

from abm.output.result import Result
from abm.present import style
from abm.studies.experience.sentences import duration_label, finding


def actual_over_expected(result: Result, event: str) -> style.Chart:
    """By age, sex and duration. Where the basis expects none, it shows the yearly rate."""
    rows = result.ratios[result.ratios["event"] == event]
    expected = rows["expected"].any()
    names = ["ratio", "low", "high"] if expected else ["rate", "rate_low", "rate_high"]
    note = "Bars are 95% intervals, cut at the top where a band has few events."
    title = finding(event, result.summary["events"][event])
    figure, panels = style.new_figure(title, columns=3, data=rows, note=note, height=3.0)
    labels = {"age": "Age", "sex": "Sex", "duration": duration_label(event)}
    shown = rows[rows["by"].isin(labels)]
    top = max(min(shown[names[2]].max(), 2 * shown[names[0]].max()), 1.0 if expected else 0.01)
    for axes, (by, label) in zip(panels, labels.items(), strict=True):
        bands = rows[rows["by"] == by]
        value, low, high = bands[names].to_numpy(dtype=float).T
        axes.errorbar(range(len(bands)), value, [value - low, high - value], fmt="o", color=style.colour(0))
        axes.set_xticks(range(len(bands)), bands["band"], rotation=45 * (by == "age"))
        axes.set(xlim=(-0.6, len(bands) - 0.4), ylim=(0, 1.1 * top))
        if expected:
            axes.axhline(1.0, color=style.MUTED, linewidth=1)
        style.label_axis(axes.xaxis, label)
        style.percent_axis(
            axes.yaxis, ("Actual over expected" if expected else "Rate a year") * (by == "age")
        )
    return figure
