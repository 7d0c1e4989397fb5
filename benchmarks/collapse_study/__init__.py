"""Structures that invite collapse, and solvers that find it. The solvers use no code of structopt."""
