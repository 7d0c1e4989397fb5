"""Structures that invite collapse, and solvers that find it. They read plain data and import no code of structopt."""
