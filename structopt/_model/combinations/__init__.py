"""The cases of a model: its load cases, and the combinations that are written, made by a standard or patterned."""
