"""The quick ways in which results are written, each against the plain way; and the picture of the sizes."""

import gc
import io
import weakref
from itertools import combinations

import matplotlib
import numpy as np
import openpyxl
import pytest
from matplotlib.colors import to_hex
from matplotlib.path import Path
from PIL import Image

import structopt
from builders import ODD_IDS, bar, builtin, model, tie
from structopt._design.curves import Curves
from structopt._io.xlsx.many_rows import Column, workbook_with_rows
from structopt._io.xlsx.sheets import SheetWriter, new_workbook, style_number, workbook_bytes
from structopt._report.bands import BANDS
from structopt._report.plots.canvas import MANY_LINES, Canvas
from structopt._report.style import PNG_STYLE, png


def cells_of(content):
    rows = openpyxl.load_workbook(io.BytesIO(content))["Table"]
    return [[(cell.value, cell.data_type, cell.number_format, cell.quotePrefix) for cell in row] for row in rows]


def test_many_rows_are_as_openpyxl_writes_them():
    texts = [*ODD_IDS, "+1", "@a", " a\n", "a\r\x01", "_x0041_", "&amp;]]>", "梁", "", "x" * 40_000]
    values = [*texts, None, True, 0, 7, 0.0, 0.1 + 0.2, -1e-300, *map(float, range(2100))]
    plain, quick = new_workbook(), new_workbook()
    writer = SheetWriter(plain, "Table", [9, 9])
    writer.header(["a", "b"])
    for value in values:
        style = {"number_format": "0.00"} if isinstance(value, float) else {}
        writer.sheet.append([writer.cell(value, **style), writer.cell("b")])
    SheetWriter(quick, "Table", [9, 9]).header(["a", "b"])
    style = style_number(quick, number_format="0.00")
    first = Column(values, [style * isinstance(value, float) for value in values])
    second = Column(["b"] * len(values), [0] * len(values))
    assert cells_of(workbook_with_rows(quick, {"Table": [first, second]})) == cells_of(workbook_bytes(plain))


@pytest.mark.parametrize("name", ["design", "deformed", "convergence"])
def test_a_picture_has_the_pixels_that_matplotlib_saves(name):
    figure = structopt.design(tie(50)).plot()[name]
    ours = Image.open(io.BytesIO(png(figure, "a.png")))
    buffer = io.BytesIO()
    with matplotlib.rc_context(PNG_STYLE):
        figure.savefig(buffer, format="png")
    theirs = Image.open(buffer)
    assert np.array_equal(ours.convert("RGBA"), theirs)
    assert (ours.info["dpi"], ours.info["Software"]) == (theirs.info["dpi"], "structopt: a.png")


def test_a_figure_that_is_used_again_keeps_nothing_of_the_picture_before(tmp_path):
    result = structopt.design("ten_bar")
    figures = result.plot()
    result.save(tmp_path)
    saved = {path.stem: path.read_bytes() for path in tmp_path.rglob("*.png")}
    assert saved == {name: png(figure, f"{name}.png") for name, figure in figures.items()}
    assert gc.isenabled()


def test_many_lines_are_all_drawn_and_stay_apart():
    structure = Curves(structopt.load("ten_bar")).structure
    canvas = Canvas(structure.coordinates, structure, "")
    lines = np.random.default_rng(0).random((MANY_LINES + 7, 3, 2))
    canvas.lines(lines, "many", colors="red")
    bundles = canvas.axes.collections[-1].get_paths()
    assert len(bundles) < len(lines)
    points, codes = zip(*(step for path in bundles for step in path.iter_segments(simplify=False)), strict=True)
    assert np.array_equal(points, lines.reshape(-1, 2))
    assert list(codes) == [Path.MOVETO, Path.LINETO, Path.LINETO] * len(lines)


def test_a_verification_is_handed_on_only_for_the_same_model():
    sized = structopt.design(tie(50))
    assert Curves(sized.model).verification is not Curves(sized.model).verification  # that one had variables
    result = structopt.analyze("portal_shed")
    handed_on = Curves(result.model)
    fresh = Curves(result.model.model_copy())
    assert handed_on.verification is Curves(result.model).verification is not fresh.verification
    assert np.array_equal(handed_on.utilization, fresh.utilization, equal_nan=True)
    assert handed_on.case_utilization == fresh.case_utilization


def test_only_the_latest_verification_is_kept_and_only_with_its_result():
    first = structopt.analyze("portal_shed")
    of_first = weakref.ref(Curves(first.model).verification)
    second = structopt.analyze("portal_shed")
    of_second = weakref.ref(Curves(second.model).verification)
    del second
    gc.collect()
    assert (of_first(), of_second()) == (None, None)


def hangers(forces, one_section=False):
    """Bars side by side, each of which can carry 100."""
    nodes = {f"{end}{i}": (i, y) for i in range(len(forces)) for end, y in (("t", 3), ("b", 0))}
    elements = [(f"t{i}-b{i}", {} if one_section else {"section": f"s{i}"}) for i in range(len(forces))]
    supports = {node: "pinned" if node[0] == "t" else ["x"] for node in nodes}
    loads = [{"node": f"b{i}", "fy": -force} for i, force in enumerate(forces)]
    data = model(nodes, elements, supports, loads, bar(0.001), limits=[{"type": "stress", "max": 100e3}])
    if not one_section:
        data["sections"] = [data["sections"][0] | {"id": f"s{i}"} for i in range(len(forces))]
    return data


def labels_of(figure):
    return [text.get_text() for text in figure.axes[0].texts if text.get_text() not in "xyz"]


def test_the_design_is_drawn_in_bands_with_a_legend():
    figure = structopt.analyze(hangers([40, 60, 80, 90, 99, 101])).plot()["design"]
    (lines,) = [one for one in figure.axes[0].collections if one.get_gid() == "design"]
    assert [to_hex(color) for color in lines.get_colors()] == [band.color for band in BANDS[:6]]
    assert [text.get_text() for text in figure.legends[0].texts] == [band.label for band in BANDS[:6]]
    assert "s5: 1.010\narea 0.001 m²" in labels_of(figure)


@pytest.mark.parametrize(("count", "repeats"), [(4, 3), (60, 0), (200, 0)])
def test_a_size_is_on_every_member_or_on_the_most_used(count, repeats):
    figure = structopt.analyze(hangers([90] + [10] * (count - 1), one_section=True)).plot()["design"]
    assert labels_of(figure) == ["s: 0.900\narea 0.001 m²"] + ["area 0.001 m²"] * repeats


@pytest.mark.parametrize("source", ["portal_frame", "pratt_truss", "mast", "two_hundred_bar_discrete"])
def test_the_labels_of_sizes_are_in_the_picture_and_clear_of_each_other(source):
    data = builtin(source)
    figure = structopt.analyze(data | {"limits": [{"type": "displacement", "max": 1}]}).plot()["design"]
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(labels_of(figure)) >= len(data["sections"])
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
