"""Harmony search: improvising vectors from a memory of good ones, and the published methods that do so."""

from structopt._optimize.tuning import HMS as HMS  # TEMPORARY
