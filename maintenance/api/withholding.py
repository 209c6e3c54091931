"""What is worked out from all the fleets of a workshop is only for a key that sees them all."""

from maintenance.localization.text import fold
from maintenance.refits.analysis import analyses
from maintenance.refits.types import Json, Refusal


def fleets_named(report: Json) -> set[str]:
    """The folded codes of the other fleets that shared the workshop when the report was made."""
    return {fold(code) for stated in report["assumptions"] for code in stated["details"].get("fleets") or ()}


def without_workshop(report: Json) -> Json:
    """Their assumptions go too, since some count the other fleets' jobs."""
    shared = [each for each in analyses().values() if each.per_workshop]
    codes = {code for each in shared for code in each.caveats.assumptions}
    kept = [each for each in report["assumptions"] if each["code"] not in codes and "fleets" not in each["details"]]
    refusals = {each.key: Refusal(status="withheld", reason="shared_workshop", section=each.key) for each in shared}
    return report | {"assumptions": kept} | {key: refusal.as_json() for key, refusal in refusals.items()}
