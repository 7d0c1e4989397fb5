"""TEMPORARY: import these from `structopt._fem.solvers`."""

from structopt._fem.solvers import SingularError as SingularError  # TEMPORARY
from structopt._fem.solvers import Solver as Solver  # TEMPORARY
