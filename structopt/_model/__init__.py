"""The model: its schema, its units and the checks between its tables."""
