"""From a verified design to the parts of its result."""
