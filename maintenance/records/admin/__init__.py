from maintenance.records.admin import conditions, fleets, machines, meters, stops, subsystems

__all__ = ["conditions", "fleets", "machines", "meters", "stops", "subsystems"]
