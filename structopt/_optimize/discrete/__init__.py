"""The local search for discrete choices, such as catalogue profiles. `local_search.py` has its loop."""
