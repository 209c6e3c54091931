"""How long a fleet's machines run between failures."""
