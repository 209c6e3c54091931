"""How any long job runs: a row asks for it, a message wakes a worker, and a child process does it. Names no job."""
