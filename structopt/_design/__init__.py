"""The design layer: from a model to a flat problem, and from its best point to a result."""
