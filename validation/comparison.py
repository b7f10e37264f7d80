"""A figure of quesat's beside another's, and the rule that a wide difference needs an explanation."""

from dataclasses import dataclass
from enum import StrEnum

LIMIT_DB = 3
LIMIT_SHARE = 0.25


class Kind(StrEnum):
    PREDICTION = "Prediction"
    CALIBRATION = "Calibration"
    FORMULA = "Formula"


class Source(StrEnum):
    """How well a published figure is known. The value is its mark on the page."""

    CHECKED = ""
    SECOND_HAND = " ‡"
    REPEATED = " †"


@dataclass(frozen=True)
class Comparison:
    what: str
    theirs: float
    ours: float
    unit: str
    kind: Kind
    source: Source = Source.CHECKED
    digits: int = 1
    printed: str = ""  # their figure, where a plain number does not say it
    is_ceiling: bool = False  # their figure is only an upper limit
    explanation: str = ""

    @property
    def is_wide(self) -> bool:
        gap = self.ours - self.theirs
        limit = LIMIT_DB if self.unit == "dB" else LIMIT_SHARE * self.theirs
        return (gap if self.is_ceiling else abs(gap)) > limit

    @property
    def difference(self) -> str:
        if self.is_ceiling and self.ours <= self.theirs:
            return "under it"
        if self.unit == "dB":
            return f"{round(self.ours - self.theirs, 1) + 0:+.1f} dB".replace("-", "−")
        if self.ours > 2 * self.theirs:
            return f"×{self.ours / self.theirs:.1f}"
        return f"{self.ours / self.theirs - 1:+.0%}".replace("-", "−")

    def __post_init__(self) -> None:
        require(
            not self.is_wide or bool(self.explanation),
            f"{self.what}: {self.ours:g} against {self.theirs:g} is a wide difference, and has no explanation",
        )


@dataclass(frozen=True)
class Section:
    title: str
    setting: str
    rows: list[Comparison]
    picture: str = ""


def require(holds: bool, fault: str) -> None:
    """Stops before the page can say something that the figures do not bear out."""
    if not holds:
        raise SystemExit(f"The page was not written. {fault}.")
