"""Reads and writes files. `registry` is the table of the formats that a model may have."""
