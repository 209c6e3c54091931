"""Judges a capacity section against the truth of its shop."""

from dataclasses import dataclass
from typing import Any

from benchmarks.true_shop import CONFIDENCE, Change, Truth

_PRICED = ("bay", "hours", "days", "spare")
_NEARLY_MET = CONFIDENCE - 0.005  # The truth's own share is no surer than this.
_TRIFLE = 0.01  # Of today's yearly cost, or of the hours lost today.


@dataclass(frozen=True)
class Score:
    """Errors are signed shares of the truth. A method that gives no range or no levers has None for them."""

    bays: int
    best: int
    extra_cost: float
    misses_requirement: bool
    down_error_today: float
    down_error_advised: float
    range_holds_best: bool | None
    lever_by_money: bool | None
    lever_by_hours: bool | None

    @property
    def near_best(self) -> bool:
        return self.extra_cost <= 0.02 and not self.misses_requirement


def judge(truth: Truth, capacity: dict[str, Any], *, holds_recorded: bool) -> Score:
    """A refusal leaves the shop with today's bays, and is wrong about all the rest."""
    today, best = truth.shop.bays, truth.best(truth.shop.bays)
    if capacity["status"] != "ok":
        return Score(today, best, *_extra_cost(truth, today, best), -1, -1, False, False, False)
    bays, stated = capacity["recommended_bays"], capacity.get("plausible_bays")
    down = {option["bays"]: option["machines_down"] for option in capacity["options"]}
    errors = [(down.get(each) or 0) / truth.outcome(each).machines_down - 1 for each in (today, bays)]
    levers = _levers(truth, capacity["levers"]["rows"], holds_recorded) if "levers" in capacity else (None, None)
    holds_best = stated[0] <= best <= stated[1] if stated else None
    return Score(bays, best, *_extra_cost(truth, bays, best), *errors, holds_best, *levers)


def usual_levers(truth: Truth, *, holds_recorded: bool) -> dict[str, float]:
    """Those that a report is held to even if it leaves them out."""
    shop = truth.shop
    amounts = {"bay": 1, "hours": min(2, 24 - shop.open_hours), "days": min(1, 7 - shop.open_days), "spare": 1}
    amounts |= {"faster": 0.2, "parts": 0.8 if holds_recorded and shop.held else 0}
    return {lever: amount for lever, amount in amounts.items() if amount}


def _extra_cost(truth: Truth, bays: int, best: int) -> tuple[float, bool]:
    least, extra = truth.cost(best), truth.cost(bays) - truth.cost(best)
    if misses := truth.reachable and truth.required_up(bays) < _NEARLY_MET:
        extra = max(extra, (best - bays) * truth.outcome(best).bay_hours / best * truth.shop.bay_cost)
    return max(extra, 0) / least, misses


def _levers(truth: Truth, rows: list[dict[str, Any]], holds_recorded: bool) -> tuple[bool, bool]:
    today, listed = truth.shop.bays, {row["lever"] for row in rows}
    changes = [_change(row["lever"], row["amount"]) for row in rows]
    usual = usual_levers(truth, holds_recorded=holds_recorded)
    rivals = changes + [_change(lever, amount) for lever, amount in usual.items() if lever not in listed]

    # Release 0.1.0 has no net saving, so its order is taken as it stands.
    paying = (row["lever"] in _PRICED and (row.get("net_saving", 1) or 0) > 0 for row in rows)
    chosen = next((change for change, pays in zip(changes, paying, strict=True) if pays), None)
    most = max(0, *(truth.net_saving(today, each) for each in rivals if not (each.faster or each.parts)))
    by_money = _close(truth.net_saving(today, chosen) if chosen else 0, most, truth.cost(today))

    first = max(range(len(rows)), key=lambda index: rows[index]["machine_hours_saved"], default=None)
    saved = 0 if first is None else truth.hours_saved(today, changes[first])
    most = max(truth.hours_saved(today, each) for each in rivals)
    return by_money, _close(saved, most, truth.outcome(today).lost_hours)


def _change(lever: str, amount: float) -> Change:
    return Change(**{lever: round(amount) if lever in ("bay", "days", "spare") else amount})


def _close(saved: float, most: float, whole: float) -> bool:
    return saved >= 0.9 * most or (most <= _TRIFLE * whole and saved >= most - _TRIFLE * whole)
