"""Problems given by formulas and not by a structure: the built-in test problems, and a Python user's own."""
