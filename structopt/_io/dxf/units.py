"""The codes of a drawing's $INSUNITS."""

CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6}
# By code: the unit that the model gets, and the drawing's unit in it.
UNITS = {code: (name, 1.0) for name, code in CODES.items()} | {
    7: ("m", 1000.0),
    10: ("ft", 3.0),
    14: ("m", 0.1),
    21: ("ft", 1200 / 3937 / 0.3048),  # the US survey foot
}
