"""When a utilization passes, governs or fails. The search, the verdict and the report all use these thresholds."""

# A utilization may exceed 1 by this much, since a search meets its constraints only to rounding.
FEASIBILITY_TOLERANCE = 1e-6
MAX_UTILIZATION = 1 + FEASIBILITY_TOLERANCE
# A limit with at least this utilization is said to govern.
GOVERNING_UTILIZATION = 0.999


def fails(utilization: float | None) -> bool:
    """Whether a limit is exceeded. None means that it could not be checked, which fails too."""
    return utilization is None or utilization > MAX_UTILIZATION
