"""The member rules of the steel codes: a cross-section and its actions in, ratios out.

Each rule is written once. On arrays it checks many members; on `Term`s it writes out its working for one.
"""
