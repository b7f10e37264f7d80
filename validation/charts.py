"""Draws measurements beside quesat's figures."""

from collections.abc import Sequence

from validation.program import ROOT


def chart(
    name: str, x: Sequence[float], measured: Sequence[float], ours: Sequence[float], labels: tuple[str, str, str]
) -> str:
    """`labels` are the title and those of the axes. Returns the picture in Markdown."""
    from matplotlib.figure import Figure  # here, so that the tests can use the comparisons without it

    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    is_series = len(x) > 100
    axes.plot(
        x, measured, "." if is_series else "o", color="#555555", markersize=3 if is_series else 5, label="Measured"
    )
    axes.plot(x, ours, "-" if is_series else "x", color="#d55e00", label="quesat")
    axes.set(title=labels[0], xlabel=labels[1], ylabel=labels[2], yscale="log")
    axes.legend(frameon=False)
    figure.savefig(ROOT / "docs" / f"{name}.png", dpi=100, metadata={"Software": None})
    return f"![{labels[0]}]({name}.png)"
