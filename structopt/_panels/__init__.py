"""The geometry of panels: which elements lie in one, and the part of its area that each of them carries."""
