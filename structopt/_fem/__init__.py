"""The direct stiffness method for trusses and frames: arrays in, the response and its derivatives out.

Start at `analysis.py`. A dof is a degree of freedom. A perturbed array is complex: its real part is the value, and its
imaginary part is a derivative times the complex step. Code that a perturbed array passes through must not use `abs`,
and compares real parts only.
"""
