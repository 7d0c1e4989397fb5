"""The plans and elevations of the page, as SVG: the members, and the envelopes of their forces."""
