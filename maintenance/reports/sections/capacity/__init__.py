from maintenance.reports.sections.capacity.wording import headline

__all__ = ["headline"]
