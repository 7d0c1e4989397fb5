"""The tuned values of the discrete local searches. The remarks in `_optimize/tuning.py` hold here too."""

from typing import NamedTuple

from structopt._optimize.tuning import ActiveSetSize

DISCRETE_ACTIVE_SET = ActiveSetSize(per_variable=8, extra=40)
# A search adds up to this many for each design that fails in constraints outside its active set.
DISCRETE_LEARNED_SET = ActiveSetSize(per_variable=1, extra=5)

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
# A repair that changes the violation by less than this share counts as a near miss again.
DISCRETE_FUTILE_REPAIR_CHANGE = 0.05

# Beyond this violation a code's ratios are too steep to linearize, so a start is resized first.
RESIZE_ABOVE_VIOLATION = 1.0
# Resizing shifts the forces, and need not settle. It ends after this many designs.
MAX_RESIZINGS = 8
# Some choices may go on changing, so it also ends when the objective changes by less than this share.
RESIZING_SETTLED = 0.05
# A search may end far above a design that failed. If that promises less than this share of the best objective, it is
# repaired by analysing each larger listed size, up to so many times.
REPAIR_BELOW_SHARE_OF_BEST = 0.9
MAX_ANALYZED_REPAIRS = 6

# The last step analyses lighter profiles one by one: this many of each choice, where no code limit rates them.
MAX_LIGHTER_PROFILES = 12
# Under a code limit, each that fails by less than this factor under the present forces, some of which it would shed.
MAX_SWAP_UTILIZATION = 2.0
# Unless the effort is thorough, only those whose predicted violation is below this.
MIN_SWAP_VIOLATION = 0.002
# It may be greater by this multiple of the gain, up to a cap.
SWAP_VIOLATION_PER_GAIN = 10
MAX_SWAP_VIOLATION = 0.1
# Those analyses may have this many constraints in all, so a large model gets only the likeliest few.
SWAP_CONSTRAINT_BUDGET = 1_000_000

# ---- The continuous variables beside the choices ----------------------------------------------------------------


class Patience(NamedTuple):
    """A search ends after `per_variable` × variables + `extra` analyses that together gain less than `min_gain`.

    Outside the limits, the gain is the fall in the violation.
    """

    per_variable: int
    extra: int
    min_gain: float


# Options lie per cents apart, so a rough optimum will do to compare them.
PATIENCE = Patience(per_variable=3, extra=8, min_gain=1e-3)
# The best design alone is taken further, at the end of the run.
LAST_PATIENCE = Patience(per_variable=6, extra=20, min_gain=1e-5)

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

# ---- A step under rules between the choices ---------------------------------------------------------------------

# Beside the worst constraint of every group.
RULE_ACTIVE_SET = ActiveSetSize(per_variable=1, extra=40)
# A constraint is a set's own if that set has this share of its relative gradients.
OWN_CONSTRAINT_SHARE = 0.6
# Another set's effect on it is left out below this relative gradient. That keeps the program sparse.
NEGLIGIBLE_CROSS_EFFECT = 0.005
# A size is offered that fails its own constraints by this much more than is allowed, if other sets can relieve it.
RULE_STEP_FORCE_SLACK = 0.07
# A far profile changes the forces in its own members by at most this share, whatever the gradient says.
MAX_FORCE_SHIFT = 0.3
# A size that is sure to fail is charged as if it failed by this much more, so that no saving outweighs that.
RULE_STEP_FAILING = 0.02
# A step must be predicted to gain this share of the objective.
RULE_STEP_MIN_GAIN = 2e-6
# A program with more candidates is cut down to about this many, though to no fewer for each set than the second.
KERNEL_CANDIDATES = 260
MIN_KERNEL_PER_SET = 6
# In the linear program, each order has its tighter rows for so many of the likeliest sizes.
RELAXED_THRESHOLDS = 6
# The optimum is proved, within so many nodes, if the prediction is exact or the candidates are no more than these.
PROVED_CANDIDATES = 120
PROOF_NODES = 20_000
# Otherwise this share of the objective is near enough.
RULE_STEP_GAP = 0.002
RULE_STEP_NODES = 30
# The designs are listed if there are no more than these. In the units of `Effort.enumeration_work`, an analysis costs
# this much at least, and this many times more where a code rates the profiles.
MAX_LISTED_DESIGNS = 2_000_000
LEAST_ANALYSIS_WORK = 1000
RATED_ANALYSIS_WORK = 20
# Of the likeliest designs, many are soon outdone by a new best, and need no analysis.
MAX_OUTDONE_PER_ANALYSIS = 20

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

# ---- Among many choices: the schedule of annealing --------------------------------------------------------------

# Profiles with fixed nodes are resized first. The relaxation, which doubles the time, follows only if that design is
# this far outside some limit, and only up to this `local_search_work`.
RELAX_ABOVE_VIOLATION = 1.0
MAX_RELAXATION_WORK = 10_000_000
# Those start nearer to their optimum, and get this share of the stages.
RATED_SHARE_OF_STAGES = 0.4
# A random shape and its opposite cost as much as this many stages, and are explored only if the effort pays for that.
STAGES_PER_RANDOM_SHAPE = 60
# Under a code limit the best shape is explored again, in shorter steps. Plain linear programs would crawl there.
SECOND_EXPLORING_STRIDE = 0.35
# However costly the stages, fewer than this cannot move far.
MIN_ANNEALING_STAGES = 5
# Each pair is for the first stage and the last. A temperature is in the mean share that a variable has of the
# objective. At first a step to the next option is often taken at a loss, and at last hardly ever.
ANNEALING_TEMPERATURES = (0.12, 0.003)
# A soft penalty lets a choice become lighter before others have made up for it.
ANNEALING_PENALTIES = (0.06, 6)
# The factor by which a size from a list may change, and the logarithm of that for a continuous size or a shape.
ANNEALING_OPTION_LIMITS = (2.0, 1.5)
ANNEALING_FINE_LIMITS = (0.02, 0.0004)
# Moves interact in ways that the prediction leaves out, so each is charged this share of the temperature.
MOVE_CHARGE = 0.7
# If a share of the groups fails new constraints, this multiple of that share of the stages is run again, up to a cap.
REHEAT_PER_FAILING_SHARE = 3
MAX_REHEAT_SHARE = 0.5
# After a closing stage that gains less than this, the charge on a move grows by this factor.
MIN_CLOSING_GAIN = 2e-4
CLOSING_CHARGE_GROWTH = 3
# There are so many at most, and fewer from this `local_search_work` on.
MAX_CLOSING_STAGES = 6
MAX_COSTLY_CLOSING_STAGES = 1
CHEAP_STAGE_WORK = 5_000_000
# The repairs of each are bounded, and so is the margin that they keep against the errors of their prediction.
MAX_REPAIRS = 10
MAX_REPAIR_MARGIN = 0.03
# Each stage keeps this share of a ratio that no prediction foresaw. An option is barred while its ratio is over 1.
SURPRISE_FADING = 0.9

# ---- Among many choices: one stage ------------------------------------------------------------------------------

# The constraints that are predicted: an active set, and a few more of each choice of profiles.
ANNEALING_ACTIVE_SET = ActiveSetSize(per_variable=3, extra=40)
ANNEALING_CONSTRAINTS_PER_PROFILE = 3
# One stage is unlikely to break a constraint below this utilization, even with a coarse list. Profiles are rated, so
# they need less allowance.
ANNEALING_MIN_UTILIZATION = 0.1
ANNEALING_MIN_RATIO = 0.5
# A profile's capacity is taken as within these multiples of the present one's, or its numbers would swamp the others.
MAX_CAPACITY = 3
MIN_CAPACITY = 0.02
# The steps that a continuous variable is offered either way, as shares of its move limit.
CONTINUOUS_STEP_SHARES = (1, 0.5, 0.2, 0.06, 0.02)
# So many sweeps cost about as much as the prediction. Over the last share of them, the temperature falls to zero.
ANNEALING_SWEEPS = 40
ANNEALING_COOLING_SHARE = 0.3
# Discrete moves make the constraints jump, so the multipliers take only this share of the usual update.
ANNEALING_MULTIPLIER_DAMPING = 0.1
# They sum to about 1 at an optimum. The cap keeps a limit that cannot be met from swamping the others.
ANNEALING_MAX_MULTIPLIER = 10
# A closing stage anneals so many times. Each starts this many times hotter and softer than the last stage.
CLOSING_CYCLES = 4
CYCLE_HEATING = 3
CYCLE_SOFTENING = 30
# After each, the penalty grows by this factor in each further sweep, until the prediction passes.
ENFORCING_PENALTY_GROWTH = 1.5
MAX_ENFORCING_SWEEPS = 15
