"""The optimizer. It minimises a `Problem`, which is a function of a vector, and knows nothing of structures.

`methods.search` is the way in. docs/search.md states the problem and gives the algorithms as pseudocode.
"""
