"""The trade-off between the mass of a design and its number of different sizes."""
