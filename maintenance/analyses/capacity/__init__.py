"""How many bays a workshop should staff."""
