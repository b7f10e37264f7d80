from __future__ import annotations

import html
import io
import json
import shutil
import tempfile
import weakref
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from quesat import _plots
from quesat._bridge import Document, FilePath
from quesat._core import InputError
from quesat._scenario import Scenario

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

_TEXT_COLUMNS = (
    "from",
    "to",
    "name",
    "stations",
    "station",
    "satellite",
    "satellites",
    "swaps",
    "variant",
    "metric",
    "reason",
    "error",
    "id",
    "ebit_from",
    "ebit_to",
)

# A rate that happens to be whole in every row is still a rate. Other columns, such as a study's keys, are as they come.
_REAL_COLUMNS = frozenset(
    f"{start}{name}"
    for start in ("", "worst_pair_")
    for name in (
        *(f"{rate}_per_slot" for rate in ("asked", "planned", "delivered", "fibre_alone", "key_bits", "rate")),
        *("share", "served_share", "least_share", "fidelity", "planned_fidelity", "satisfaction", "survival"),
        *("latitude_deg", "longitude_deg", "cost"),
    )
)


class _Folder:
    def __init__(self, folder: Path, summary: Document) -> None:
        self.folder = folder.absolute()
        """Where its files are. Without `out`, that is a temporary folder, which lasts as long as this object."""
        self.summary = summary
        """The document that the command prints with `--json`."""
        self._is_temporary = False
        # Read now, so that a later run into the same folder does not change this result.
        self._tables = {name: (folder / name).read_bytes() for name in summary["files"] if name.endswith(".csv")}
        self._report = (folder / "report.html").read_text("utf-8") if "report.html" in summary["files"] else None

    def _own_folder(self) -> None:
        self._is_temporary = True
        weakref.finalize(self, shutil.rmtree, self.folder, ignore_errors=True)

    def __getstate__(self) -> dict[str, Any]:
        """A temporary folder goes with its process, so its files travel in the pickle."""
        names = self.summary["files"] if self._is_temporary else []
        return self.__dict__ | {"_files": {name: (self.folder / name).read_bytes() for name in names}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        files = state.pop("_files")
        self.__dict__.update(state)
        if self._is_temporary:
            self.folder = Path(tempfile.mkdtemp(prefix="quesat-"))
            self._own_folder()
            for name, content in files.items():
                (self.folder / name).write_bytes(content)

    def _table(self, name: str) -> pandas.DataFrame:
        import pandas  # here, so that the command starts quickly

        if name not in self._tables:
            raise InputError(f"{self.folder}: this result has no {name}")
        types = dict.fromkeys(_TEXT_COLUMNS, str)
        # Before 3.1, pandas reads the last digit wrongly unless asked.
        is_old = tuple(map(int, pandas.__version__.split(".")[:2])) < (3, 1)
        exact: dict[str, Any] = {"float_precision": "round_trip"} if is_old else {}
        frame: pandas.DataFrame = pandas.read_csv(
            io.BytesIO(self._tables[name]),
            dtype=types,
            keep_default_na=False,
            na_values=[""],
            **exact,
        )
        for column in frame.columns.intersection(list(_TEXT_COLUMNS)):
            # Without the apostrophe that keeps a spreadsheet from running the text.
            frame[column] = frame[column].fillna("").str.replace(r"^'(?=\s*[=+\-@])", "", regex=True)
        return frame.astype(dict.fromkeys(_REAL_COLUMNS.intersection(frame.columns), float))

    def _repr_html_(self) -> str:
        if self._report is None:
            return f"<pre>{html.escape(repr(self))}</pre>"
        frame = 'sandbox="allow-scripts allow-downloads" title="quesat report" style="width:100%;height:760px;border:0"'
        return f'<iframe {frame} srcdoc="{html.escape(self._report)}"></iframe>'


class Result(_Folder):
    """A run: its `summary`, and its tables as pandas frames. In a notebook it shows its report."""

    @cached_property
    def timeseries(self) -> pandas.DataFrame:
        """A row for each slot, or for each `time.series_step_s`."""
        return self._table("timeseries.csv")

    @cached_property
    def pairs(self) -> pandas.DataFrame:
        """A row for each pair."""
        return self._table("pairs.csv")

    @cached_property
    def pair_periods(self) -> pandas.DataFrame:
        """A row for each pair and demand period."""
        return self._table("pair_periods.csv")

    @cached_property
    def lightpaths(self) -> pandas.DataFrame:
        """A row for each lightpath."""
        return self._table("lightpaths.csv")

    @cached_property
    def chains(self) -> pandas.DataFrame:
        """Under joint planning, a row for each chain that a pair's ebits take: its stations, satellites and swaps."""
        if "joint" not in self.summary or "key_ledger" in self.summary:
            raise InputError(f'{self.folder}: chains are listed only under planner.provisioning = "joint"')
        return self._table("chains.csv")

    @cached_property
    def waits(self) -> pandas.DataFrame:
        """Under continuous timing, a row for each step of each chain: its rate, its fidelity and its longest wait."""
        if "waits.csv" not in self.summary["files"]:
            raise InputError(
                f'{self.folder}: waits are listed only under memory.timing = "continuous", with limits on memory'
            )
        return self._table("waits.csv")

    @cached_property
    def contacts(self) -> pandas.DataFrame:
        """With trusted satellites, a row for each time that one made key with a station."""
        return self._table("contacts.csv")

    @cached_property
    def joins(self) -> pandas.DataFrame:
        """With trusted satellites, a row for each route by which a pair was given key when a period ended."""
        return self._table("joins.csv")

    @cached_property
    def stores(self) -> pandas.DataFrame:
        """With trusted satellites, a row for each satellite and station: the bits made, spent and left."""
        return self._table("stores.csv")

    @cached_property
    def stations(self) -> pandas.DataFrame:
        """A row for each station and node."""
        return self._table("stations.csv")

    @property
    def scenario(self) -> Scenario:
        """The resolved scenario, read from the folder."""
        return Scenario(self.folder / "scenario.toml")

    @property
    def explanation(self) -> pandas.DataFrame:
        """After `explain=True`, the gain from lifting each limit: a row for the whole run, and one for each pair."""
        import pandas

        if "explain" not in self.summary:
            raise InputError(f"{self.folder}: this run was not explained; give explain=True")
        explained = self.summary["explain"]
        rows = {"all": explained["limits"]} | {f"{p['from']} – {p['to']}": p["limits"] for p in explained["pairs"]}
        gains = [{lift["limit"]: lift["gain_per_slot"] for lift in lifts} for lifts in rows.values()]
        return pandas.DataFrame(gains, index=list(rows))

    def plot(self, kind: Literal["rates", "pairs"] = "rates", *, ax: Axes | None = None) -> Axes:
        """Draws the run over time, or what each pair asked for and received. This needs Matplotlib.

        Over time, a run that asks for key shows it accumulating; with trusted satellites, at each station.

        Args:
            kind: "rates" or "pairs".
            ax: Where to draw; by default a new figure, one column of a paper wide. Save it with `ax.figure.savefig`.
        """
        if kind not in ("rates", "pairs"):
            raise InputError(f'kind: {kind!r} is not "rates" or "pairs"')
        if kind == "pairs":
            return _plots.rates_by_pair(self.summary, self.pairs, ax)
        if "key_ledger" in self.summary:
            return _plots.key_by_station(self.summary, self.contacts, ax)
        if self.summary.get("asks_for_key"):
            return _plots.key_over_time(self.summary, self.timeseries, ax)
        return _plots.rates_over_time(self.summary, self.timeseries, ax)

    def __repr__(self) -> str:
        if self.summary.get("asks_for_key") and "headline" in self.summary:
            return f"<quesat.Result: {self.summary['headline']}>"
        delivered, asked = self.summary["delivered_per_slot"], self.summary["asked_per_slot"]
        return f"<quesat.Result: {delivered:.4g} ebits a slot delivered, of {asked:.4g} asked>"


class StudyResult(_Folder):
    """A sweep: its `summary`, and its tables as pandas frames. In a notebook it shows its report."""

    @cached_property
    def runs(self) -> pandas.DataFrame:
        """A row for each run; one that failed has its `error`."""
        return self._table("runs.csv")

    @cached_property
    def means(self) -> pandas.DataFrame:
        """A row for each variant, point and metric, with 95% intervals and percentiles."""
        return self._table("means.csv")

    @cached_property
    def series(self) -> pandas.DataFrame:
        """Means over time, if the study has `series_s`."""
        return self._table("series.csv")

    @cached_property
    def pair_means(self) -> pandas.DataFrame:
        """A row for each variant, point, pair and metric, with 95% intervals."""
        return self._table("pair_means.csv")

    def plot(
        self,
        metric: str = "delivered_per_slot",
        against: str | None = None,
        *,
        where: Mapping[str, object] | None = None,
        ax: Axes | None = None,
    ) -> Axes:
        """Draws a metric's means and intervals, with a line for each variant. This needs Matplotlib.

        Args:
            metric: The name of one of the study's metrics.
            against: The swept key for the horizontal axis; by default the first.
            where: Values for the other keys. One that is left out has a line for each of its values.
            ax: Where to draw; by default a new figure, one column of a paper wide.
        """
        return _plots.means_against_key(self.summary, self.means, metric, against, where or {}, ax)

    def __repr__(self) -> str:
        return f"<quesat.StudyResult: {self.summary['runs']} runs, {self.summary['failed']} failed>"


class DesignResult(_Folder):
    """A search for the cheapest design: its `summary`, whose `answer` is a sentence. A notebook shows its page."""

    @property
    def best(self) -> Document | None:
        """The cheapest that passed, with its `settings`, `cost`, `metrics`, `chance` and `margin_db`; or None."""
        best: Document | None = self.summary["best"]
        return best

    @cached_property
    def designs(self) -> pandas.DataFrame:
        """A row for each design that was run, in the order tried."""
        return self._table("designs.csv")

    @property
    def scenario(self) -> Scenario:
        """The scenario of the best design, or of the nearest if none passed."""
        return Scenario(self.folder / ("best.toml" if self.best else "nearest.toml"))

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draws cost against the first required metric: the designs tried, the front, and the answer."""
        return _plots.cost_against_performance(self.summary, self.designs, ax)

    def __repr__(self) -> str:
        return f"<quesat.DesignResult: {self.summary['answer']}>"


Stored = TypeVar("Stored", Result, StudyResult, DesignResult)


def written_to(out: FilePath | None, kind: type[Stored], write: Callable[[Path], str]) -> Stored:
    """Calls `write` on the folder, or on a temporary one that goes when the result does."""
    if out is not None:
        return kind(Path(out), json.loads(write(Path(out))))
    folder = Path(tempfile.mkdtemp(prefix="quesat-"))
    try:
        result = kind(folder, json.loads(write(folder)))
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    result._own_folder()
    return result


def load(folder: FilePath) -> Result | StudyResult | DesignResult:
    """Opens the result folder of a run, a sweep or a design search."""
    kinds: list[tuple[str, str, type[Result | StudyResult | DesignResult]]] = [
        ("summary.json", "quesat.summary/1", Result),
        ("study.json", "quesat.sweep/1", StudyResult),
        ("design.json", "quesat.design/1", DesignResult),
    ]
    for name, form, kind in kinds:
        index = Path(folder) / name
        if not index.is_file():
            continue
        try:
            summary = json.loads(index.read_bytes())
            if summary["format"] != form:
                raise ValueError(f"expected the format {form!r}, found {summary['format']!r}")
            return kind(Path(folder), summary)
        except (ValueError, KeyError, TypeError, OSError) as error:
            raise InputError(f"{index}: cannot be loaded: {error}") from None
    raise InputError(f"{folder}: not a result folder, as it has no summary.json, study.json or design.json")
