"""What to do this week, across fleets: the home page and the weekly mail."""
