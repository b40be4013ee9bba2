"""The units of result columns."""

from vectorsweep._models.view import ModelView

_UNITS = {
    "temperature": "°C",
    "rainfall": "mm per month",
    "population": "people",
    "rain_mm": "mm",
    **dict.fromkeys(("day", "days", "peak_day", "doubling_time", "period"), "days"),
    **dict.fromkeys(("growth_rate", "leading_eigenvalue"), "per day"),
    **dict.fromkeys(("incidence", "reported_incidence"), "cases per 100,000 people a year"),
    **dict.fromkeys(
        ("observed", "best_fit", "predicted", "fitted", "mean_absolute_error"), "cases"
    ),
    **dict.fromkeys(("training_mean", "year_before"), "cases"),
}


def units(model: ModelView) -> dict[str, str]:
    """The unit of every column that has one."""
    known = dict(_UNITS)
    for name, parameter in model.parameters.items():
        for suffix in ("", "_normalised", "_frozen", "_seasonal"):
            known[name + suffix] = parameter.unit
    for name, compartment in model.compartments.items():
        for prefix in ("", "final_", "min_", "mean_", "max_"):
            known[prefix + name] = compartment.unit
    for name, count in model.counts.items():
        known[name] = known[f"{name}_averted"] = count.unit
        known[f"{name}_per_year"] = f"{count.unit} a year".strip()
    return known | {f"peak_{model.watched}": known[model.watched.value]}
