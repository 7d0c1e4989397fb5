"""Limits: the rules that a design must meet, turned into utilizations.

Each type of limit is one module here, listed in `registry.py`. `core/` has the parts that they are built from.
"""
