"""The tuned values that the methods share. `continuous/` and `discrete/` each have a file like this one.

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
# So does the cost of an integer program with the choices. Above this many, annealing takes over.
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

# In a wider range than this, a user's variable is drawn at all scales. The bias favours the ordinary ones.
VERY_WIDE_SPAN = 1e6
WIDE_SCALE_BIAS = 2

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
# SLSQP may go to and fro at a change of class, where a rough optimum would do.
RELAXATION_MAX_ANALYSES = 250
# Its code ratios are interpolated where they are likely to govern, and wherever the nearest profile has this much.
RELAXATION_RATED_ABOVE_UTILIZATION = 0.4

# After so many searches in a row have ended at known optima, the memory only leads back to them, and is used less.
REPEATS_TO_LOOK_AWAY = 3
LOOKING_AWAY_HMCR = 0.2
# A count goes up for each local search that ends at a new optimum, and down for each that does not. Between these
# two values, the memory changes by degrees from its usual settings to those below.
RUGGED_DISAGREEMENT = (2, 6)
# A larger memory keeps more values of each variable to recombine.
RUGGED_HMS = 20
# A vector is likely to beat good optima only if it is much like them. So many of its variables are drawn afresh, and
# so many adjusted.
RUGGED_FRESH_VARIABLES = 0.8
RUGGED_ADJUSTED_VARIABLES = 4
# The bandwidth is drawn from the usual one down to this many times less.
RUGGED_BANDWIDTH_SPREAD = 30
# Each local search is preceded by improvisations that cost this many times as much, in batches of this size.
RUGGED_IMPROVISATION_SHARE = 3
RUGGED_BATCH = 10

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
# Among many choices, annealed searches end a few tenths of a per cent apart, so the best of a few is near the least.
MAX_ANNEALING_RESTARTS = 8
# Below this `local_search_work`, a search among profiles under a code limit takes about a second at most.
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
# A variable of another problem is scaled by its range, but by no more than this many times its magnitude.
MAX_SPAN_PER_MAGNITUDE = 1000
# Other problems are scaled by their first gradients. These bound the factors, as a gradient may be zero or huge.
MIN_OBJECTIVE_STEEPNESS = 1e-6
MAX_OBJECTIVE_STEEPNESS = 1e6
MIN_CONSTRAINT_STEEPNESS = 1e-3

# ---- The active set ---------------------------------------------------------------------------------------------


class ActiveSetSize(NamedTuple):
    """A step sees `per_variable` × variables + `extra` constraints at most.

    About one constraint for each variable binds at an optimum. The rest are for those that a step may run into, and
    each costs a gradient and a row of the step's matrix.
    """

    per_variable: int
    extra: int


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
