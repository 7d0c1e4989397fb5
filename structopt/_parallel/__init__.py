"""Runs tasks in this process or on any executor, with the same results. It knows nothing of searches."""
