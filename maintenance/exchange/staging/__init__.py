"""An import is made on a private copy of its company's records, and takes the write lock only to bring it over.

The copy is a set of temporary tables with the names of the real ones. Both databases look for a temporary table first,
so the rules, the matching and the audit trail work on the copy unchanged, and nobody else sees it or waits for it.
"""

from maintenance.exchange.staging.overtaking import Overtaken
from maintenance.exchange.staging.stage import Stage, staged

__all__ = ["Overtaken", "Stage", "staged"]
