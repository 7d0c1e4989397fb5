"""Repeated searches, to compare methods and parameters."""
