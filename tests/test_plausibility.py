"""Values that look like slips, and those that only seem to."""

import pytest

from builders import E, analyzed, bar, between, model


@pytest.mark.parametrize(("area", "is_warned_of"), [(1e-3, False), (between(1e-4, 1e-2), True)])
def test_a_massless_material_is_doubted_only_where_the_search_sizes_it(area, is_warned_of):
    nodes = {"A": (0, 0), "B": (4, 3), "C": (8, 0)}
    elements = ["AB", ("BC", {"section": "link"})]
    data = model(nodes, elements, {"A": "pinned", "C": "pinned"}, [{"node": "B", "fy": -1}], bar())
    data["materials"].append({"id": "slab", "E": E, "density": 0})
    data["sections"].append({"id": "link", "material": "slab", **bar(area)})
    assert any("density" in warning for warning in analyzed(data)["warnings"]) == is_warned_of
