"""Weather without typing it: downloaded files, and a daily fetch."""
