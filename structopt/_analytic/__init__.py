"""Problems given by formulas: those of the paper, and a Python user's own."""
