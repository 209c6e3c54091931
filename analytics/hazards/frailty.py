"""What a frailty of mean 1 and variance θ adds to the log-likelihood, with its derivatives.

A cluster with D failures and cumulative hazard S adds F = ln E[a^D exp(−aS)]. With no frailty that is −S.
"""

from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import gammaln

from analytics.exposure.arrays import Floats, Integers


class Contribution(NamedTuple):
    """F summed over clusters, and its derivatives in each cluster's S (`s`) and in ln θ (`t`)."""

    value: float
    s: Floats  # Minus the posterior mean of the frailty.
    ss: Floats
    st: Floats
    t: float
    tt: float


class Frailty(Protocol):
    def __call__(self, cumulative: Floats, theta: float) -> Contribution: ...


def _counting(lengths: Integers) -> Integers:
    """0, 1, …, n − 1 for each length n, end to end."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)


class Gamma:
    """F = Σⱼ ln(1 + jθ) − (1/θ + D) ln(1 + θS), for j < D. Unlike the form in Γ(1/θ), it stays exact as θ → 0."""

    def __init__(self, failures: Integers) -> None:
        self._failures = failures
        self._clusters_beyond = np.bincount(_counting(failures))

    def __call__(self, cumulative: Floats, theta: float) -> Contribution:
        steps = theta * np.arange(len(self._clusters_beyond))
        logs, shrink = np.log1p(theta * cumulative), 1 / (1 + theta * cumulative)
        mean = (1 + theta * self._failures) * shrink
        st = theta * (cumulative - self._failures) * shrink**2
        over_theta = logs.sum() / theta
        return Contribution(
            value=self._clusters_beyond @ np.log1p(steps) - over_theta - self._failures @ logs,
            s=-mean,
            ss=theta * mean * shrink,
            st=st,
            t=self._clusters_beyond @ (steps / (1 + steps)) + over_theta - mean @ cumulative,
            tt=self._clusters_beyond @ (steps / (1 + steps) ** 2) - over_theta + (shrink + st) @ cumulative,
        )


class InverseGaussian:
    """F = (1 − r)/θ − D ln r + ln Σₖ cₖ (θ/2r)ᵏ, with r = √(1 + 2θS) and cₖ = (D − 1 + k)! ÷ (k! (D − 1 − k)!).

    The sum is a Bessel function of half-integer order. It is taken in logarithms, since D may be thousands.
    """

    def __init__(self, failures: Integers) -> None:
        self._failures = failures
        self._lengths = np.maximum(failures, 1)
        self._firsts = np.cumsum(self._lengths) - self._lengths
        self._powers = k = _counting(self._lengths)
        d = np.repeat(self._lengths, self._lengths)
        self._log_weights = gammaln(d + k) - gammaln(k + 1) - gammaln(d - k)

    def __call__(self, cumulative: Floats, theta: float) -> Contribution:
        r = np.sqrt(1 + 2 * theta * cumulative)
        log_sum, mean, variance = self._series(np.log(theta / (2 * r)))
        # Derivatives of ln r, and the first term in a form that does not cancel.
        r_s, r_t = theta / r**2, theta * cumulative / r**2
        first, order = -2 * cumulative / (1 + r), self._failures + mean
        first_t = -first - cumulative / r
        return Contribution(
            value=(first - self._failures * np.log(r) + log_sum).sum(),
            s=-1 / r - order * r_s,
            ss=r_s / r + (2 * order + variance) * r_s**2,
            st=r_t / r - order * r_s / r**2 - variance * r_s * (1 - r_t),
            t=(first_t - order * r_t + mean).sum(),
            tt=(cumulative * r_t / r - first_t - order * r_t / r**2 + variance * (1 - r_t) ** 2).sum(),
        )

    def _series(self, log_base: Floats) -> tuple[Floats, Floats, Floats]:
        """The sum's logarithm, and its first two derivatives in `log_base`."""
        logs = self._log_weights + self._powers * np.repeat(log_base, self._lengths)
        largest = np.maximum.reduceat(logs, self._firsts)
        terms = np.exp(logs - np.repeat(largest, self._lengths))
        total, first, second = (np.add.reduceat(terms * self._powers**n, self._firsts) for n in range(3))
        return largest + np.log(total), first / total, second / total - (first / total) ** 2


FRAILTIES: dict[str, type[Gamma] | type[InverseGaussian]] = {"gamma": Gamma, "inverse_gaussian": InverseGaussian}
