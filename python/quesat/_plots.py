"""Figures for a paper: one column wide, with lines that differ by more than their colours."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from quesat._bridge import Document
from quesat._core import InputError

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MOST_POINTS = 300
_MOST_PAIRS = 30
_MOST_STATIONS = 8
_DAY_S = 86400


def _style(line: int) -> dict[str, Any]:
    return {"color": _COLOURS[line % len(_COLOURS)], "linestyle": ("-", "--", ":", "-.")[line % 4], "linewidth": 1.2}


def _as_text(name: object) -> str:
    """Matplotlib would take dollar signs for mathematics, and leave out a label that begins with an underscore."""
    text = str(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text


def _label_of(metric: str) -> str:
    words = metric.replace("_per_slot", "").replace("_", " ").capitalize()
    if metric.endswith("_per_slot"):
        return f"{words} a slot" if "bits" in metric else f"{words} (ebits a slot)"
    return words


def _axes(ax: Axes | None, height_in: float = 2.5) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise ImportError(
            "plotting needs Matplotlib: pip install matplotlib, or quesat with its extra 'plot'"
        ) from None
    axes: Axes = pyplot.subplots(figsize=(3.5, height_in), dpi=150, layout="constrained")[1]
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=8)
    return axes


def _finish(ax: Axes, x_label: str, y_label: str) -> Axes:
    ax.set_xlabel(x_label, fontsize=9)
    ax.set_ylabel(y_label, fontsize=9)
    if (count := len(ax.get_legend_handles_labels()[1])) > 1:
        columns = min(count, 3) if max(map(len, ax.get_legend_handles_labels()[1])) < 14 else 1
        ax.legend(fontsize=7, frameon=False, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0)
    return ax


def _spans_decades(values: Iterable[float], ratio: float) -> bool:
    listed = list(values)
    return min(listed) > 0 and max(listed) > ratio * min(listed)


def _time_unit(summary: Document) -> tuple[str, int]:
    duration_s = summary["slots"] * summary["slot_s"]
    return ("days", _DAY_S) if duration_s >= 4 * _DAY_S else ("h", 3600) if duration_s >= 7200 else ("min", 60)


def _bit_unit(largest: float) -> tuple[str, float]:
    power = min(4, int(math.log10(max(1, largest)) // 3))
    return ("bits", "kbit", "Mbit", "Gbit", "Tbit")[power], 1000.0**power


def key_over_time(summary: Document, series: pandas.DataFrame, ax: Axes | None) -> Axes:
    """The finite key is spread over the times at which its ebits arrived."""
    ax = _axes(ax)
    finite = sum(pair.get("finite_key_bits", 0) for pair in summary["pairs"])
    asked = summary["asked_per_slot"] * summary["slots"]
    (unit, unit_s), (bits, size) = _time_unit(summary), _bit_unit(finite)
    so_far = series["delivered_per_slot"].cumsum()
    ax.plot(series["time_s"] / unit_s, so_far * finite / (so_far.iloc[-1] or 1) / size, label="Finite key", **_style(0))
    if 0 < asked <= 5 * finite:
        ax.axhline(asked / size, label="Asked for", **_style(1))
    ax.set_ylim(bottom=0)
    return _finish(ax, f"Time from the start ({unit})", f"Key so far ({bits})")


def key_by_station(summary: Document, contacts: pandas.DataFrame, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    made = contacts.groupby("station")["key_bits"].sum().sort_values(ascending=False)
    shown = made.index if len(made) <= _MOST_STATIONS else [*made.index[:3], *made.index[-3:]]
    (unit, unit_s), (bits, size) = _time_unit(summary), _bit_unit(max(made, default=0))
    for line, station in enumerate(shown):
        own = contacts[contacts["station"] == station].sort_values("end_s")
        times, so_far = [0, *own["end_s"] / unit_s], [0, *own["key_bits"].cumsum() / size]
        ax.step(times, so_far, where="post", label=_as_text(station), **_style(line))
    return _finish(ax, f"Time from the start ({unit})", f"Key made so far ({bits})")


def rates_over_time(summary: Document, series: pandas.DataFrame, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    duration_s = summary["slots"] * summary["slot_s"]
    unit, unit_s = _time_unit(summary)
    # Long bins are whole days, since any other length would beat against day and night.
    bin_s = duration_s / _MOST_POINTS
    bin_s = math.ceil(bin_s / _DAY_S) * _DAY_S if bin_s > _DAY_S / 4 else bin_s
    bins = series.groupby((series["time_s"] // bin_s).to_numpy())
    times = bins["time_s"].min() / unit_s
    labels = {"delivered": "Delivered", "planned": "Planned", "asked": "Asked"}
    for line, (name, label) in enumerate(labels.items()):
        ax.plot(times, bins[f"{name}_per_slot"].mean(), label=label, **_style(line))
    if bin_s > 900:
        planned = bins["planned_per_slot"]
        ax.fill_between(times, planned.min(), planned.max(), color=_COLOURS[1], alpha=0.15, linewidth=0)
    ax.set_ylim(bottom=0)
    return _finish(ax, f"Time from the start ({unit})", "Ebits a slot")


def rates_by_pair(summary: Document, pairs: pandas.DataFrame, ax: Axes | None) -> Axes:
    shown = pairs.nlargest(_MOST_PAIRS, "asked_per_slot")
    ax = _axes(ax, 1 + 0.17 * len(shown))
    asked, received, label = shown["asked_per_slot"], shown["delivered_per_slot"], "Ebits a slot"
    if summary.get("asks_for_key"):
        bits, size = _bit_unit(max(asked.max() * summary["slots"], shown["finite_key_bits"].max()))
        asked, received, label = (
            asked * summary["slots"] / size,
            shown["finite_key_bits"] / size,
            f"Finite key ({bits})",
        )
    places = range(len(shown))
    ax.barh(places, asked, color="#d0d5dd", label="Asked")
    ax.barh(places, received, height=0.45, color=_COLOURS[0], label="Received")
    ax.set_yticks(places, [_as_text(f"{a} – {b}") for a, b in zip(shown["from"], shown["to"], strict=True)], fontsize=7)
    ax.invert_yaxis()
    which = f"The {_MOST_PAIRS} pairs that ask for most" if len(pairs) > len(shown) else ""
    return _finish(ax, label, which)


def means_against_key(
    summary: Document,
    means: pandas.DataFrame,
    metric: str,
    against: str | None,
    where: Mapping[str, object],
    ax: Axes | None,
) -> Axes:
    keys = [key["name"] for key in summary["keys"]]
    against = against or next((key for key in keys if key not in where), "variant")
    for name in (against, *where):
        if name not in ("variant", *keys):
            raise InputError(f"{name!r} is not one of the study's keys: {', '.join(keys)}")
    rows = means[means["metric"] == metric]
    for key, value in where.items():
        rows = rows[(rows[key] == value) | (rows[key].astype(str) == str(value))]
    if rows.empty:
        known = ", ".join(means["metric"].unique())
        raise InputError(f"there are no means of {metric!r} there; the metrics are {known}")
    ax = _axes(ax)
    apart = [name for name in ("variant", *keys) if name != against and rows[name].nunique() > 1]
    is_numeric = rows[against].dtype.kind in "if"
    is_logarithmic = _spans_decades(rows["mean"], 1000)
    # An interval that reaches 0 is drawn down to here, as a logarithmic axis has no 0.
    floor = rows["mean"].min() / 10 if is_logarithmic else -math.inf
    for line, (values, group) in enumerate(rows.groupby(apart, sort=False) if apart else [((), rows)]):
        points = group.sort_values(against) if is_numeric else group
        parts = zip(apart, values, strict=True)
        style = _style(line)
        if not is_numeric:
            style["linestyle"] = "none"
        ax.errorbar(
            points[against] if is_numeric else [_as_text(value) for value in points[against]],
            points["mean"],
            yerr=[
                (points["mean"] - points["low"].clip(lower=floor)).fillna(0),
                (points["high"] - points["mean"]).fillna(0),
            ],
            label=_as_text(", ".join(str(value) if key == "variant" else f"{key} = {value}" for key, value in parts)),
            marker="os^D"[line % 4],
            markersize=3.5,
            capsize=2,
            **style,
        )
    if is_numeric and _spans_decades(rows[against], 50):
        ax.set_xscale("log")
    if is_logarithmic:
        ax.set_yscale("log")
    return _finish(ax, _as_text(against), _label_of(metric))


def cost_against_performance(summary: Document, designs: pandas.DataFrame, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    required = summary["requirements"][0]
    metric, limit = required["metric"], required.get("at_least", required.get("at_most"))
    ax.plot(designs["cost"], designs[metric], ".", color="#9aa3b0", label="Tried")
    front = [(one["cost"], one["metrics"][metric]) for one in summary["front"] if one["metrics"][metric] is not None]
    ax.plot([cost for cost, _ in front], [value for _, value in front], marker=".", label="Front", **_style(0))
    if best := summary["best"]:
        ax.plot(best["cost"], best["metrics"][metric], "*", color=_COLOURS[1], markersize=10, label="Cheapest")
    ax.axhline(limit, color="black", linewidth=0.8, linestyle="--")
    if _spans_decades([limit, *designs[metric][designs[metric] > 0]], 100):
        ax.set_yscale("symlog", linthresh=10 ** math.floor(math.log10(limit) - 3))
        ax.set_ylim(bottom=0)
    return _finish(ax, "Cost", _label_of(metric))
