"""The tuned values of the search, grouped by method.

Few of them can be derived, so each comment says what the value is for, or what it trades off. They steer the search
and decide when it ends. None loosens a limit, since every design is judged by its own analysis. A change here can
lead to another local optimum, so compare the masses of the built-in models afterwards.

Violations are in the constraints' units: for a structure, 0.01 is a utilization of 1.01. A gain is a share of the
objective. Guards against rounding and division by zero stand beside the code that needs them.
"""

from typing import NamedTuple

# ---- Which local search a problem gets --------------------------------------------------------------------------

# The cost of SLSQP climbs steeply with the variables, so above this many, sequential linear programming takes over.
LARGE_ABOVE_VARIABLES = 50
# Linear programs end within about 0.01%. With this few variables, SLSQP can afford to take the best of them further.
MAX_SLSQP_VARIABLES = 100
# So does the cost of an integer program with the choices. Above this many, the augmented Lagrangian step takes over.
LARGE_ABOVE_CHOICES = 30

# ---- Comparing points -------------------------------------------------------------------------------------------

# A feasible point is charged this multiple of its violation, so that none wins by using more of the tolerance.
TOLERANCE_PENALTY = 10
# Two searches that reach one optimum differ by the tolerance that they use, so values this close count as one.
SAME_OBJECTIVE = 2e-6
# Infeasible points count as one if their violations differ by less than this share.
SAME_VIOLATION = 1e-4
# After this many vectors in a row that cannot be evaluated, the search gives up. A costly problem sets fewer.
MAX_CONSECUTIVE_FAILURES = 20_000

# ---- Harmony search: the defaults of the user's options ---------------------------------------------------------

# The standard values of Fesanghary et al. (2008).
HMS = 5  # harmony memory size
HMCR = 0.6  # harmony memory considering rate
PAR_MIN = 0.45  # pitch adjusting rate, at the first improvisation
PAR_MAX = 0.9  # and at the last
BW_MAX = 4.0  # bandwidth of a pitch adjustment, at the first improvisation
BW_MIN = 0.01  # and at the last
PC = 0.1  # the chance that `hhsa` runs a local search from an improvised vector
# The paper has no standard for these two.
PENALTY = 1e9
IMPROVISATIONS = 20_000

# Random numbers are drawn for this many improvisations at once, for speed. It decides what a given seed produces.
IMPROVISATIONS_PER_DRAW = 2048
# This many vectors are improvised ahead, for speed. Those after a change in the memory are wasted.
IMPROVISATIONS_AHEAD = 128

# ---- The hybrid method ------------------------------------------------------------------------------------------

# The best of every 1/Pc vectors starts a local search. Finite differences make that search costly, so more
# improvisations are then worth spending on its start.
HYBRID_PC_WITH_GRADIENTS = 0.5
HYBRID_PC_WITHOUT_GRADIENTS = 0.1
# Bounds the vectors that compete for one start, when Pc is tiny.
HYBRID_MAX_BATCH = 1000
# With Pc = 0 there are no restarts for the stopping rule to count, so the run ends after this many improvisations.
HYBRID_IMPROVISATIONS_WITHOUT_RESTARTS = 1000
# The bandwidth is this share of each variable's range, so that units do not matter.
HYBRID_BANDWIDTH_SHARE = 0.1
# A discrete local search takes short steps, so its start should stay nearer to the memory.
HYBRID_DISCRETE_HMCR = 0.85
# The continuous relaxation only supplies the first discrete design, so it gets a very short run.
RELAXATION_HMS = 2
RELAXATION_IMPROVISATIONS = 2

# From this `Problem.local_search_work` on, a local search is worth sending to another process.
MIN_PARALLEL_WORK = 15_000
# Longer rounds would use more workers, but their later starts would learn less from the memory.
MAX_SEARCHES_PER_ROUND = 8

# ---- The stopping rule of the hybrid method (stopping.py has the formula) ---------------------------------------

# A restart has stalled if it gains less than this.
MIN_RESTART_GAIN = 1e-4
# The local searches of a large problem stop short of their optimum, so they agree if they end this close.
LARGE_SAME_OBJECTIVE = 1e-3

# The stalled restarts allowed at the least. Few variables make a search cheap, so they get 60/n where that is more.
BASE_RESTARTS = 10
BASE_RESTARTS_TIMES_VARIABLES = 60
BASE_RESTARTS_MIN_VARIABLES = 2
# Searches that disagree hint at optima not yet met, so w distinct optima add this times w².
RESTARTS_PER_SQUARED_OPTIMUM = 2
# A rugged problem must end too. The cap is 1500/n where that is more, again since few variables are cheap.
CAP_ON_RESTARTS = 40
CAP_ON_RESTARTS_TIMES_VARIABLES = 1500
CAP_ON_RESTARTS_MIN_VARIABLES = 10
# A search grows costlier with n, so above this many variables the count shrinks by (30/n)^1.5.
FEWER_RESTARTS_ABOVE_VARIABLES = 30
FEWER_RESTARTS_EXPONENT = 1.5
# However costly the searches, one unlucky start should not end the run.
MIN_RESTARTS = 2

# Each step of a discrete search solves an integer program, whose cost climbs steeply with its size, so the count is
# this over n. A problem with no continuous relaxation lacks its good first design, and gets more.
DISCRETE_RESTARTS_TIMES_VARIABLES = 50
UNRELAXABLE_RESTARTS_TIMES_VARIABLES = 100
MAX_DISCRETE_RESTARTS = 20
# From these values of `local_search_work`, a search among choices takes about half a minute, and several minutes.
ONE_RESTART_WORK = 2_000_000
NO_RESTART_WORK = 20_000_000
# Below this, one among profiles under a code limit takes about a second at most.
CHEAP_SEARCH_WORK = 100_000
# The next lighter profile often adds a tenth to a drift, so a limit may govern from this utilization.
GOVERNING_UTILIZATION = 0.9

# ---- Scaling ----------------------------------------------------------------------------------------------------

# In the square roots of the sizes, the Hessian is near the unit matrix. scaling.py says why.
SIZE_POWER = 0.5
# Each power of the sizes favours other optima, so the restarts take turns. The power 0 stands for the logarithm.
SIZE_POWERS_IN_TURN = (0.5, 0.5, 0.0)
# This share of the objective is spread over all sizes, so that one which weighs nothing still has some curvature.
MIN_OBJECTIVE_SHARE = 0.01
# A structure's objective is measured in this share of its value. So far above its unit, asinh is a logarithm.
RELATIVE_OBJECTIVE_UNIT = 1e-6
# Other problems are scaled by their first gradients. These bound the factors, as a gradient may be zero or huge.
MIN_OBJECTIVE_STEEPNESS = 1e-6
MAX_OBJECTIVE_STEEPNESS = 1e6
MIN_CONSTRAINT_STEEPNESS = 1e-3

# ---- The active set ---------------------------------------------------------------------------------------------


class ActiveSetSize(NamedTuple):
    """A step sees `per_variable` × variables + `extra` constraints at most."""

    per_variable: int
    extra: int


# About one constraint for each variable binds at an optimum. The rest are for those that a step may run into, and
# each costs a gradient and a row of the step's matrix.
SCALED_SQP_ACTIVE_SET = ActiveSetSize(per_variable=3, extra=20)
SLP_ACTIVE_SET = ActiveSetSize(per_variable=3, extra=20)
SLSQP_ACTIVE_SET = ActiveSetSize(per_variable=4, extra=20)
DISCRETE_ACTIVE_SET = ActiveSetSize(per_variable=8, extra=40)
# A discrete search adds up to this many for each design that fails in constraints outside its active set.
DISCRETE_LEARNED_SET = ActiveSetSize(per_variable=1, extra=5)

# Each place that a constraint stands behind the worst of its group counts like this much spare capacity, so that
# the worst of every group comes early.
GROUP_PLACE_PENALTY = 0.1
# At most 1 + this × |value| places are counted, so that a constraint near its limit is never put far back.
GROUP_PLACES_PER_VALUE = 20
# Violations count up to this much, so that one badly violated group cannot take every place.
MAX_RANKED_VIOLATION = 1
# Sorting is costly. With more constraints than this, and than this many times the active set, they are thinned first.
PREFILTER_ABOVE_CONSTRAINTS = 5000
PREFILTER_ABOVE_ACTIVE_SETS = 4
# That drops those which have this much more to spare than the worst of their group.
PREFILTER_SPARE = 0.25
# From this many constraints on, one combined key is sorted, for speed, in place of two exact ones.
COMBINED_SORT_KEY_FROM = 200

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
# A run that is cut off is continued only if it changed the objective by more than this share.
SLSQP_MIN_PROGRESS = 1e-8
# The scaling dates from a run's start. If the objective has since fallen by this factor, convergence is in doubt.
SLSQP_STALE_SCALING_FACTOR = 1e3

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

# ---- The interior-point method ----------------------------------------------------------------------------------

# Bounds the time of one program. Every iterate is within the move limits, so an unfinished step can be used.
INTERIOR_MAX_ITERATIONS = 40
# Slacks and multipliers must stay positive, so a step goes this share of the way to zero at most.
INTERIOR_FRACTION_TO_BOUNDARY = 0.99
# The first iterate stands off each constraint by this share of the most that a step could change it.
INTERIOR_START_SLACK_SHARE = 0.25
# Single precision is twice as quick, and serves until the weights of the normal equations have spread this far.
INTERIOR_MAX_SINGLE_PRECISION_SPREAD = 1e5

# ---- The discrete local search ----------------------------------------------------------------------------------

# The factor by which a size may change in one step. After each failure it is raised to the exponent, since the
# linearization is better nearby.
DISCRETE_FIRST_MOVE_LIMIT = 3.0
DISCRETE_MIN_MOVE_LIMIT = 1.3
DISCRETE_MOVE_LIMIT_EXPONENT = 0.7
# A search ends after this many steps in a row bring nothing: fewer if it is this share behind the best design.
DISCRETE_MAX_FAILURES = 5
DISCRETE_MAX_FAILURES_WHEN_BEHIND = 2
DISCRETE_BEHIND_SHARE = 0.005
# Unless the effort is thorough, a design that fails by no more than the step allowed for counts as this many failures.
DISCRETE_NEAR_MISS_FAILURES = 2.5
# But one that promises more than this gain is repaired, and counts as only so much of a failure.
DISCRETE_WORTHWHILE_GAIN = 0.005
DISCRETE_REPAIR_FAILURES = 0.5
# Among many choices, one can always be changed for next to nothing. So a gain below this counts as so many failures.
LARGE_DISCRETE_MIN_GAIN = 1e-3
LARGE_DISCRETE_SLIGHT_GAIN_FAILURES = 2
# Among many choices, a saving seldom passes at once. A step of its repair counts as only this much of a failure.
LARGE_DISCRETE_REPAIR_FAILURES = 0.25

# Beyond this violation a code's ratios are too steep to linearize, so a start is resized first.
RESIZE_ABOVE_VIOLATION = 1.0
# Resizing shifts the forces, and need not settle. It ends after this many designs.
MAX_RESIZINGS = 8
# Some choices may go on changing, so it also ends when the objective changes by less than this share.
RESIZING_SETTLED = 0.05

# The last step analyses lighter profiles one by one: this many of each choice, where no code limit rates them.
MAX_LIGHTER_PROFILES = 12
# Under a code limit, each that fails by less than this factor under the present forces, some of which it would shed.
MAX_SWAP_UTILIZATION = 2.0
# Among many choices, only those whose predicted violation is below this.
MIN_SWAP_VIOLATION = 0.002
# With fewer, unless the effort is thorough, the violation may be greater by this multiple of the gain, up to a cap.
SWAP_VIOLATION_PER_GAIN = 10
MAX_SWAP_VIOLATION = 0.1
# Those analyses may have this many constraints in all, so a large model gets only the likeliest few.
SWAP_CONSTRAINT_BUDGET = 1_000_000

# ---- The moves of a discrete step -------------------------------------------------------------------------------

# How many options away a list is searched, in steps that widen so that a fine list is crossed quickly too.
LIST_OFFSETS = (1, 2, 3, 5, 8, 13, 21, 50, 120, 300, 1000, 5000)
# Options this many places away are offered whatever the move limit, or a coarse list could never be left.
LIST_NEIGHBORS = 1
PROFILE_NEIGHBORS = 2
# Each move is a variable of the integer program, so a choice of profiles offers only the most similar.
MAX_PROFILE_MOVES = 40
# For a list that is not of sizes, this share of its range counts as a factor of e against the move limit.
LIST_RANGE_SHARE = 0.25
# With no gradients each move costs an evaluation, so the offsets are the powers of this.
NEIGHBOR_OFFSET_BASE = 3

# A shift of forces may save a profile that is violated by this much under the present ones.
MAX_TABULATED_VIOLATION = 0.25
# The first few profiles that pass are offered however far away they are, so that a failing one can be cured at once.
PASSING_PROFILE_MOVES = 3
# So are this many that are nearest in weight, since another series may do the same work with less.
RIVAL_PROFILE_MOVES = 20
# A code's ratios can be huge, and would swamp the other effects. Violations are cut off at these values: an option's,
# and the present one.
MAX_OPTION_VIOLATION = 10
MAX_PRESENT_VIOLATION = 1e3

# A utilization that falls faster than 1/size, by more than this exponent, is predicted by a power law.
POWER_LAW_ABOVE_EXPONENT = 1.05
# No section property grows faster than the fourth power of a dimension.
MAX_POWER_LAW_EXPONENT = 4
# The exponent is a gradient over a utilization, so it means little below this utilization.
POWER_LAW_ABOVE_UTILIZATION = 0.05

# ---- The integer program ----------------------------------------------------------------------------------------

# The prediction is not exact, so a design that it fails by this little is tried too.
MILP_MAX_VIOLATION = 0.01
# Under a code limit it is less exact, since a member's share of the moments follows its profile.
MILP_MAX_TABULATED_VIOLATION = 0.03
# For the same reason, the program's optimum need not be proved.
MILP_NODE_LIMIT = 20
MILP_RELATIVE_GAP = 0.01
MILP_PRESOLVE = False
# The price of the worst violation against the scaled objective, so that a design predicted to pass is preferred.
MILP_VIOLATION_PENALTY = 10.0
# The move limit of a continuous variable: a size has this power of the discrete one, another this share of its range.
MILP_SIZE_MOVE_EXPONENT = 0.5
MILP_RANGE_MOVE_SHARE = 0.25

# The nodes that a beam search keeps at each level. With more choices, more partial designs look alike.
# Under a code limit most constraints belong to one choice, and the least width will do.
BEAM_WIDTH_PER_SQUARED_CHOICE = 8
BEAM_MIN_WIDTH = 300
BEAM_MAX_WIDTH = 2000
# Its bounds use the linear program's multipliers with one raised by these shares of the rest of the penalty, and with
# all scaled by these factors. More of them give tighter bounds, at a cost in proportion.
BEAM_RAISED_SHARES = (0.003, 0.03, 1)
BEAM_SCALINGS = (0.5, 0.8, 1.25, 2)

# ---- The augmented Lagrangian step ------------------------------------------------------------------------------

# A design that is violated by less than this is only repaired, since savings bring new errors.
REPAIR_BELOW_VIOLATION = 0.15
# The prediction is not exact, so a repair overdoes each violation by this share.
REPAIR_OVERSHOOT = 0.2
# Moves interact in ways that the prediction leaves out, so each is charged this much of a choice's mean cost. The
# charge rises as the move limit narrows.
LAGRANGIAN_MOVE_CHARGE = 0.004
# For speed, a choice looks only at the constraints that it can change by more than this.
LAGRANGIAN_MIN_EFFECT = 1e-4
# The penalty parameter, times the number of choices, rises over the sweeps: choices first move freely, then settle.
LAGRANGIAN_SWEEPS = 100
LAGRANGIAN_FIRST_PENALTY = 1
LAGRANGIAN_LAST_PENALTY = 30
# Discrete moves make the constraints jump, so the multipliers take only this share of the usual update.
LAGRANGIAN_MULTIPLIER_DAMPING = 0.3
# The sweeps need not converge, so a candidate is taken this often, and the best is kept.
LAGRANGIAN_SWEEPS_PER_CANDIDATE = 10
# Bounds the greedy improvement of each candidate.
GREEDY_CHANGES_PER_CHOICE = 3
