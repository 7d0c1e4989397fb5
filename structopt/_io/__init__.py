"""Reading models, and writing models and results."""
