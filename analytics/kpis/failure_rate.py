"""How sure an MTBF is."""

from scipy.special import gammainccinv, gammaincinv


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
