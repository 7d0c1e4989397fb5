"""The parts that a model is made of: kinds of value, units, and the rows of its tables."""
