"""The search engine. It minimises a flat `Problem`, and has never heard of a structure."""
