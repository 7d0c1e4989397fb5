"""TEMPORARY: use `structopt._sections.terms`."""

from structopt._sections.terms import Step, Term, Value, given, named, power, tabulated, where
from structopt._sections.terms import absolute as size
from structopt._sections.terms import interpolate as between
from structopt._sections.terms import is_within as within
from structopt._sections.terms import maximum as greatest
from structopt._sections.terms import minimum as least
from structopt._sections.terms import number_of as plain
from structopt._sections.terms import sqrt as root

__all__ = [
    "Step", "Term", "Value", "between", "given", "greatest", "least", "named", "plain", "power", "root", "size",
    "tabulated", "where", "within",
]  # fmt: skip
