"""How sure an MTBF is, and whether it has changed."""

from scipy.special import bdtr, gammainccinv, gammaincinv


def mtbf_interval(operating_hours: float, failures: int, level: float = 0.95) -> tuple[float | None, float | None]:
    """The chi-square interval for a record that ends at a set time, with T hours, n failures and a constant rate.

    It runs from 2T / chi2(1 - a/2; 2n + 2) to 2T / chi2(a/2; 2n), where a = 1 - level.
    With no failure there is only the one-sided lower bound, 2T / chi2(level; 2). With no hours there is neither.
    """
    if not 0 < level < 1:
        raise ValueError(f"level must be between 0 and 1, not {level}")
    if operating_hours <= 0:
        return None, None
    if not failures:
        return operating_hours / float(gammaincinv(1, level)), None
    tail = (1 - level) / 2
    most, fewest = float(gammainccinv(failures + 1, tail)), float(gammaincinv(failures, tail))
    return operating_hours / most, operating_hours / fewest


def rate_change_p_value(hours_before: float, failures_before: int, hours_after: float, failures_after: int) -> float:
    """The exact two-sided test that two periods have one constant failure rate.

    Given n failures in all, the later period's count is then binomial, with p its share of the operating hours.
    The p-value is twice the smaller tail.
    """
    if min(hours_before, hours_after) <= 0:
        raise ValueError("Both periods need operating hours")
    failures, share = failures_before + failures_after, hours_after / (hours_before + hours_after)
    tails = bdtr(failures_after, failures, share), bdtr(failures_before, failures, 1 - share)
    return min(1.0, 2 * float(min(tails)))
