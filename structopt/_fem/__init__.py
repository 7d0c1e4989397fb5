"""Direct-stiffness analysis: arrays in, the response and its derivatives out."""
