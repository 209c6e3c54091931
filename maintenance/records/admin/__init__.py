from maintenance.records.admin import conditions, events, fleets, machines, meters, subsystems

__all__ = ["conditions", "events", "fleets", "machines", "meters", "subsystems"]
