"""The tuned values of the continuous local searches. The remarks in `_optimize/tuning.py` hold here too."""

from structopt._optimize.tuning import ActiveSetSize

SCALED_SQP_ACTIVE_SET = ActiveSetSize(per_variable=3, extra=20)
SLP_ACTIVE_SET = ActiveSetSize(per_variable=3, extra=20)
SLSQP_ACTIVE_SET = ActiveSetSize(per_variable=4, extra=20)

# ---- Scaled SQP -------------------------------------------------------------------------------------------------

# Nothing makes these steps converge, so their number is bounded.
SCALED_SQP_MAX_STEPS = 30
# There is no line search, so a move limit keeps each step in check. In the logarithm of a size: a factor of 4.5.
SCALED_SQP_MOVE_LIMIT = 1.5
# A step to a design that cannot stand is halved up to this often. After that, SLSQP's line search takes over.
SCALED_SQP_MAX_HALVINGS = 4
# Constraints below this share of the worst utilization, or of 1, are unlikely to bind and are left out of a step.
SCALED_SQP_MIN_UTILIZATION_SHARE = 0.3
# From outside the limits, steps aim this far inside, and less as they shorten, so that a feasible design comes early.
SCALED_SQP_AIM_INSIDE = 3e-5
# The steps have converged once they promise less gain than this, which is the accuracy asked of SLSQP.
SCALED_SQP_CONVERGED_GAIN = 1e-10
# A step that cannot meet its constraints, and is shorter than this, is stuck.
SCALED_SQP_STUCK_STEP = 1e-3
# If no step meets the linearized constraints, it is asked to remove ever smaller shares of each violation.
QP_VIOLATION_SHARES = (1, 0.5, 0.2, 0)
# The dual's residual is zero when the constraints conflict, and the step grows as its reciprocal. Below this it is
# taken as a conflict.
QP_MIN_RESIDUAL = 0.01
# Powell's usual damping. The curvature along a step keeps at least this share, so the Hessian stays positive definite.
BFGS_MIN_CURVATURE_SHARE = 0.2

# ---- SLSQP ------------------------------------------------------------------------------------------------------

# SLSQP's `ftol`. It also accepts a violation of this size, so it must be well inside the tolerance on constraints.
SLSQP_ACCURACY = 1e-10
# The scaling and the Hessian go stale, so a long search does better in several runs. A run has this many
# iterations, and one more for every so many variables.
SLSQP_BASE_ITERATIONS = 40
SLSQP_VARIABLES_PER_EXTRA_ITERATION = 2
SLSQP_MAX_RUNS = 16
# A line search that needs more evaluations than this has stalled.
SLSQP_MAX_LINE_SEARCH = 10
# Above this utilization a constraint is posed as its logarithm, which is nearly linear in the scaled variables.
SLSQP_LOG_ABOVE_UTILIZATION = 0.3
# The scaled objective that SLSQP is told for a vector that could not be evaluated, so that it steps back.
SLSQP_FAILED_OBJECTIVE = 1e4
# A size's weight follows its share of the objective only up to the whole of it.
SLSQP_MAX_OBJECTIVE_SHARE = 1
# SLSQP has no trust region, so after a failed run sizes may change by only this factor in a run.
SLSQP_MOVE_LIMIT_AFTER_FAILURE = 3.0
# A search ends when more runs than this fail with no gain between them.
SLSQP_MAX_FAILED_RUNS = 1
# So it does when more than this in a row gain nothing on a feasible point, however they end.
SLSQP_MAX_IDLE_RUNS = 1
# A run that is cut off is continued only if it changed the objective by more than this share.
SLSQP_MIN_PROGRESS = 1e-8
# The scaling dates from a run's start. If the objective has since fallen by this factor, convergence is in doubt.
SLSQP_STALE_SCALING_FACTOR = 1e3
# So it is if the span that a variable is scaled by has shrunk by this factor.
SLSQP_STALE_SPAN_FACTOR = 10
# On a steep constraint, SLSQP's accuracy is kept within this share of the tolerance.
SLSQP_SHARE_OF_TOLERANCE = 0.5

# ---- A user's functions: noise, jumps and the test of an optimum -----------------------------------------------

# The spacings of the points that show the noise, as shares of the variables' magnitudes. The first is too short for
# any smooth function to look rough. The others are for rounded functions, which it may be too short to change.
NOISE_SPACINGS = (1e-6, 1e-4, 1e-2)
# With less noise than this, the usual differences are good to four figures.
MIN_RELATIVE_NOISE = 1e-12
MAX_NOISY_STEP = 0.1
# The noise depends on the place, so it is measured again after each run that gains.
MAX_NOISY_RUNS = 4
# Runs aim this many standard deviations inside a noisy constraint, so as to end feasible.
NOISE_DEVIATIONS_INSIDE = 2
# Objectives differ if they are this many apart. The best of many noisy values is several below its mean.
NOISE_DEVIATIONS_APART = 10

# Where SLSQP has not converged, it is run in boxes. They are shares of the ranges, and the next is taken once a run
# gains nothing, or after so many runs.
BOXES = (0.03, 0.005, 0.001)
MAX_RUNS_PER_BOX = 8
# A jump is sought this share of a range away, which is beyond the last box. It is this many times what curvature could
# explain, and its foot is found to a billionth of that distance.
JUMP_DISTANCE = 0.0012
JUMP_FACTOR = 10
JUMP_BISECTIONS = 30

# The test steps this far, as shares of the variables' magnitudes: once past ripples and rounding, and once short.
PROBE_LENGTHS = (3e-2, 1e-4)
NOISY_PROBE_LENGTHS = (0.3, 3e-2, 1e-3)
# A step that overshoots is tried again at these shares, and each is corrected for curved constraints up to so often.
PROBE_STEP_SHARES = (1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6)
PROBE_CORRECTIONS = 4
# A point is plainly better if it gains this share, and this much where the objective is near zero.
PLAIN_GAIN = 1e-5
PLAIN_ABSOLUTE_GAIN = 1e-7
# The search then goes on, up to so many times. Its differences and its scaling follow the step that gained.
STEP_PER_PROBE_LENGTH = 0.01
SPAN_PER_PROBE_LENGTH = 100
MAX_CONFIRMATIONS = 8

# ---- Getting back inside the limits, and tidying a result that stays outside ------------------------------------

# Runs of SLSQP that minimise the violation alone. There may be no feasible point, so they are few.
MAX_RESTORATION_RUNS = 3
# They may go this far inside the limits, so as not to end just outside.
RESTORATION_AIM_INSIDE = 1e-3
# Below this share of the tolerance, a remaining violation needs no allowance.
NEGLIGIBLE_SHARE_OF_TOLERANCE = 1e-3
# A constraint that is violated by less than this share of the worst violation is taken as one that can be met.
NEGLIGIBLE_SHARE_OF_VIOLATION = 1e-3
# Where size hardly helps, as against a settlement, the last trace of the violation costs any amount of weight. So
# the worst utilization is let rise by the first factor. The result is kept if it rose by less than the second,
# and the objective fell below the third.
TRADE_UTILIZATION_FACTOR = 1.001
TRADE_MAX_UTILIZATION_FACTOR = 1.002
TRADE_MAX_OBJECTIVE_FACTOR = 0.8
# If tidying happens to lower the worst violation to this share, that better point is kept in place of the tidy one.
IMPROVED_VIOLATION_SHARE = 0.999

# ---- Sequential linear programming ------------------------------------------------------------------------------

# Bounds a search that never settles.
SLP_MAX_STEPS = 150
# Move limits, in the logarithm of a size: a factor of 2 at first, and of e at most.
SLP_FIRST_MOVE_LIMIT = 0.7
SLP_MAX_MOVE_LIMIT = 1.0
# That of a shape variable is in halves of its range. It starts short, since the shapes have been explored.
SLP_FIRST_SHAPE_MOVE_LIMIT = 0.02
# Below this, no step can change the design.
SLP_MIN_MOVE_LIMIT = 1e-6
# A variable that turns back has overshot, and its limit shrinks. One that uses most of its limit gets a wider one.
SLP_MOVE_LIMIT_SHRINK = 0.5
SLP_MOVE_LIMIT_GROWTH = 1.4
SLP_MOVE_LIMIT_USED_SHARE = 0.9
# A variable that is not a size spans this many scaled units, so its move limit is measured against half its range.
SLP_UNITS_PER_RANGE = 2.0
# The search ends once this many steps have together changed the merit by less than this.
SLP_SETTLED_STEPS = 3
SLP_SETTLED_MERIT = 1e-4
# Closer to the limits than this, it goes on until it has a feasible design.
SLP_NEARLY_FEASIBLE = 1e-4
# Above this utilization a constraint is posed as its logarithm, which is nearly linear in the logarithms of the sizes.
SLP_LOG_ABOVE_UTILIZATION = 0.05
# A little of the curvature that the mass has in these coordinates keeps a step off far corners.
SLP_CURVATURE_SHARE = 0.3
# The price of a violation in a step. Growing all sizes by 1% costs about 1% and relieves about 1%, so it exceeds 1.
SLP_VIOLATION_PENALTY = 3.0
# The linearization has failed, and the step is halved, if the violation exceeds both this and so many times the last.
SLP_REJECT_ABOVE_VIOLATION = 1.0
SLP_REJECT_ABOVE_GROWTH = 2
# A step is only as good as its linearization, so its program is solved only to within this share of the objective's
# range over the move limits, or this share of the violation if that is less.
SLP_GAP_SHARE_OF_RANGE = 3e-3
SLP_GAP_SHARE_OF_VIOLATION = 0.03

# A start whose worst utilization is below this is first scaled down as a whole, which needs no gradients.
SLP_SCALE_DOWN_BELOW_UTILIZATION = 0.6
SLP_MAX_SCALE_DOWNS = 3
# Sizes are multiplied by this power of the utilization. That is safe if utilizations fall with their square or less.
SLP_SCALE_DOWN_EXPONENT = 0.5
# A scaled design that is further outside the limits than this is dropped.
SLP_SCALE_DOWN_MAX_VIOLATION = 0.3

# The steps run just outside the limits. Scaling one up to meet them costs an analysis, which is worth it below this
# violation (near the end), or if it promises less than this share of the best objective.
SLP_SCALE_UP_BELOW_VIOLATION = 0.003
SLP_SCALE_UP_OBJECTIVE_SHARE = 0.9
# Sizes this near to their upper bound, in the logarithm, cannot grow.
SLP_SCALE_UP_MIN_HEADROOM = 1e-3
# Scaling up is no cure for a violated constraint that falls by less than this for each unit of growth.
SLP_SCALE_UP_MIN_RELIEF = 0.05
# The growth is linearized, so it is overdone by this factor, and by more when it is large.
SLP_SCALE_UP_OVERSHOOT = 1.02

# ---- Exploring shapes, by the same steps -------------------------------------------------------------------------

# Enough to cross the range of a shape variable and settle. Up to the extra steps follow, while the violation is more.
EXPLORING_STEPS = 28
EXPLORING_EXTRA_STEPS = 12
EXPLORING_END_VIOLATION = 0.05
# A longer first step would leap out of the start's valley, and all starts would end in one.
EXPLORING_FIRST_SHAPE_MOVE_LIMIT = 0.25
# The floors of the move limits. They sink to nothing over the last steps.
EXPLORING_SIZE_FLOOR = 0.45
EXPLORING_SHAPE_FLOOR = 0.04
EXPLORING_SINKING_STEPS = 12
# A new shape may reverse a small force, which its logarithm cannot follow.
EXPLORING_LOG_ABOVE_UTILIZATION = 0.3
# A slender member that is overloaded by this much is still cheap to mend.
EXPLORING_REJECT_ABOVE_VIOLATION = 10

# ---- The interior-point method ----------------------------------------------------------------------------------

# Bounds the time of one program. Every iterate is within the move limits, so an unfinished step can be used.
INTERIOR_MAX_ITERATIONS = 40
# Slacks and multipliers must stay positive, so a step goes this share of the way to zero at most.
INTERIOR_FRACTION_TO_BOUNDARY = 0.99
# The first iterate stands off each constraint by this share of the most that a step could change it.
INTERIOR_START_SLACK_SHARE = 0.25
# Single precision is twice as quick, and serves until the weights of the normal equations have spread this far.
INTERIOR_MAX_SINGLE_PRECISION_SPREAD = 1e5
