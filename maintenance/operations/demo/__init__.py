"""A simulated company. Each fleet is a module with `build(rng, now, setting)`, listed in `company.FLEETS`."""

from maintenance.operations.demo.installation import Access, install

__all__ = ["Access", "install"]
