"""Numbers of the first release that a corrected check has changed. The stored files keep what that release wrote.

These only pin today's numbers. The checks themselves are tested against their sources in `test_stands_*.py`.
"""

# Mcr of a cantilever is found from its buckling mode, in place of a doubled length with C1 = 1.
_EAVE = 0.8362233
# Mcr of a span is found from its buckling mode, and Annex B no longer amplifies moments that hold P-δ already.
_UNDER_SECOND_LIMIT = 0.4513309
# The same, and the Eurocode's forces are of second order although αcr is over 10.
_BEAM = {"utilization": 0.4783003, "compression": 18.124189, "moment_major": 49.316164, "shear_major": 18.789089}
_LEFT = {"utilization": 0.3439914, "compression": 38.004230, "moment_major": 6.993615, "shear_major": 1.794769}
_RIGHT = {"utilization": 0.6522561, "compression": 62.285022, "moment_major": 8.012893, "shear_major": 2.852157}
# A bar bends under its own weight.
_BRACE = {
    "check": "bending, axial force and shear at a cross-section",
    "clause": "6.2.5 to 6.2.10",
    "utilization": 0.1522158,
    "tension": 18.931578,
    "moment_major": 0.3976539,
}
# The moments on a round section add as vectors.
_LEG = 0.05060776

# By the folder under stored/, and then by the path in its result.json.
IN_STORED_RESULTS = {
    "format_1/eurocode": {
        ("utilization",): _EAVE,
        ("sections", "eave", "utilization"): _EAVE,
        ("sections", "brace", "utilization"): _BRACE["utilization"],
        **{("limits", 0, key): _EAVE for key in ("utilization", "value")},
        **{("limits", 1, key): _UNDER_SECOND_LIMIT for key in ("utilization", "value")},
        ("sections", "columns", "utilization"): _RIGHT["utilization"],
        **{("code_checks", 0, "analyses", number, "second_order"): True for number in (0, 1)},
        **{("code_checks", 0, "sections", "columns", key): value for key, value in _RIGHT.items()},
        **{("code_checks", 0, "sections", "beam", key): value for key, value in _BEAM.items()},
        ("code_checks", 0, "sections", "eave", "utilization"): _EAVE,
        **{("code_checks", 0, "sections", "brace", key): value for key, value in _BRACE.items()},
        **{("code_checks", 0, "members", 0, key): value for key, value in _LEFT.items()},
        **{("code_checks", 0, "members", 1, key): value for key, value in _RIGHT.items()},
        **{("code_checks", 0, "members", 2, key): value for key, value in _BEAM.items()},
        ("code_checks", 0, "members", 3, "utilization"): _EAVE,
        **{("code_checks", 0, "members", 4, key): value for key, value in _BRACE.items()},
        ("code_checks", 1, "sections", "beam", "utilization"): _UNDER_SECOND_LIMIT,
        ("code_checks", 1, "members", 0, "utilization"): _UNDER_SECOND_LIMIT,
    },
    "format_1/space": {
        ("code_checks", 0, "sections", "leg", "utilization"): _LEG,
        ("code_checks", 0, "members", 2, "utilization"): _LEG,
    },
}

# By the command, and then by the key in interface/result_numbers.json. The causes are those above.
IN_COMMANDS = {
    "analyze models/eurocode.json": dict.fromkeys(("utilization", "limit 0 value"), 0.4118655),
    "analyze eurocode/model.json": dict.fromkeys(("utilization", "limit 0 value"), 0.6437163)
    | {"limit 1 value": 0.04870659},
}

# By the folder, a phrase of each warning that its design now gets. A box with no corner radius is checked as welded.
NEW_WARNINGS = {"format_1/eurocode": ['section "eave" has hot_finished']}

# By the name of a built-in model. The rafter's C1 comes from its buckling mode: 1.85, where a formula gave 1.90.
# Both have forces of second order.
IN_BUILT_IN_MODELS = {"portal_shed": {"utilization": 0.08588688}, "hollow_roof_truss": {"utilization": 0.2367875}}
