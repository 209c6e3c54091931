from maintenance.records.admin import conditions, events, fleets, machines, meters

__all__ = ["conditions", "events", "fleets", "machines", "meters"]
