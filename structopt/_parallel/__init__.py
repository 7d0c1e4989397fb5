"""Runs tasks in this process or on workers, with the same answers either way. It knows nothing of searches.

`runner` is the entry point. It passes tasks to `dispatch`, which sends them in batches to a `backend`: a `pool` of
processes on this machine, a Dask `cluster`, or the user's executor.
"""
