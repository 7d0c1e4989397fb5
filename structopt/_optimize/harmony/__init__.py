"""Harmony search: improvising vectors from a memory of good ones, and the published methods that do so."""
