"""The local searches for continuous variables. `local_search.py` chooses among them."""
