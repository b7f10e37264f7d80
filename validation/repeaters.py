"""Compares the two simulators on each chain, and accounts for the differences in rate."""

import math
from dataclasses import dataclass

from validation import chain_in_quesat, chain_in_sequence
from validation.chain import Chain, Delivery
from validation.chain_in_sequence import Observed
from validation.comparison import LIMIT_SHARE, Comparison, Kind, require


@dataclass(frozen=True)
class Match:
    chain: Chain
    sequence: Observed
    ours: Delivery
    fitted: Comparison  # quesat's rate if an attempt takes as long as in SeQUeNCe

    @property
    def sampling_error(self) -> float:
        return 1 / math.sqrt(self.sequence.ebits)


def match(chain: Chain) -> Match:
    """The page puts every difference in rate down to the time of an attempt, so none may be left once that is equal."""
    observed = chain_in_sequence.simulate(chain)
    theirs = observed.delivery
    ours = chain_in_quesat.deliver(chain)
    require(
        abs(ours.fidelity / theirs.fidelity - 1) <= LIMIT_SHARE,
        f"Chain {chain.name}'s fidelity differs widely, and has no explanation",
    )
    equalled = chain_in_quesat.deliver(chain, observed.crossings_per_attempt)
    fitted = Comparison(f"Chain {chain.name} at equal attempts", theirs.per_s, equalled.per_s, "", Kind.CALIBRATION)
    return Match(chain, observed, ours, fitted)
