"""The member rules of the steel codes: a cross-section and its actions in, ratios of demand to resistance out.

Each rule is written once, in the arithmetic of `_sections/terms.py`. On arrays it checks many members, and on `Term`s
it writes out its working for one. A rule asks the section's family for its plates and for the clause that applies.
Short names such as fy, Cb and χ are the code's own symbols.
"""
