"""Studies: one search repeated on consecutive seeds, to compare methods and parameters.

A scenario is a labelled set of search options, and a run is one search of one scenario with one seed. "The paper" is
Fesanghary et al. (2008), whose study of the parameters of harmony search can be repeated.
"""
