"""Comparing evaluated points: which is better, and whether two are the same optimum."""

from structopt._optimize import tuning
from structopt._optimize.problem import Point

# Lets two objectives agree when both are zero but for rounding.
_OBJECTIVE_ROUNDING = 1e-9


def better_of(first: Point, second: Point) -> Point:
    """The first wins a tie."""
    return second if second.rank < first.rank else first


def best_first(points: list[Point]) -> list[Point]:
    return sorted(points, key=lambda point: point.rank)


def same_optimum(first: Point, second: Point, within: float = tuning.SAME_OBJECTIVE) -> bool:
    """Whether two points have the same objective, to `within` as a share, or if infeasible the same violation.

    The variables are not compared, so that the mirror images of one design count as one.
    """
    if first.is_failed or second.is_failed:
        return first.is_failed and second.is_failed
    if first.is_feasible != second.is_feasible:
        return False
    if not first.is_feasible:
        return abs(first.violation - second.violation) <= tuning.SAME_VIOLATION * first.violation
    return abs(first.objective - second.objective) <= within * abs(first.objective) + _OBJECTIVE_ROUNDING


def improves_on(new: Point, old: Point, by: float = tuning.SAME_OBJECTIVE) -> bool:
    """Whether `new` is better than `old`, and by more than this share."""
    return new.rank < old.rank and not same_optimum(new, old, by)


def insert_distinct(points: list[Point], point: Point, max_count: int | None = None) -> None:
    """Add a point to a list that holds, best first, the best point of each distinct value."""
    point = point.without_detail()
    for index, kept in enumerate(points):
        if same_optimum(kept, point):
            points[index] = better_of(kept, point)
            break
    else:
        points.append(point)
    points[:] = best_first(points)[:max_count]
