"""The design layer: from a model to an optimization problem, and from its best point to a verified result."""
