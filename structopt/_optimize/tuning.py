"""The tuned values of the search, each with its reason."""

# Linear programs end within about 0.01%. With this few variables, SLSQP can afford to take the best of them further.
MAX_SLSQP_VARIABLES = 100
