"""One fleet's records as arrays, in a fixed number of queries. Nothing after `as_of` gets in."""

from maintenance.refits.inputs.fleet import Inputs, MachineFacts, read_inputs, sibling_fleets
from maintenance.refits.inputs.times import day_start, resolve_as_of

__all__ = ["Inputs", "MachineFacts", "day_start", "read_inputs", "resolve_as_of", "sibling_fleets"]
