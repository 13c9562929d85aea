"""Outlines, as people save them."""

import math

import pytest
from plugins.box import measure, refusal
from pytest import approx

from program import summary

PLACES = [(800, 300), (1400, 300), (1400, 500), (1000, 700), (800, 700)]  # mm; 0.2 m^2
GAUGES = {"diagnostic.area": 'enclosed_area, on = "cell"', "diagnostic.cell": 'body, on = "cell"'}


def rows(pattern, places=PLACES):
    return "".join(
        pattern.format(x=x, y=y, n=n + 1, mx=x / 1000, my=y / 1000) + "\n"
        for n, (x, y) in enumerate(places)
    )


def traced(folder, text, keys="", *settings, gauges=GAUGES):
    (folder / "cell.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    tables = {"structure.cell": f'outline, file = "cell.csv"{keys}', **gauges}
    return measure(folder, tables, "domain.cells=[128, 64]", *settings)


MM = ', unit = "mm"'
SAVED = {
    "units in the header": ("x (mm),y (mm)\n" + rows("{x},{y}"), ""),
    "capitals": ("X (MM),Y (MM)\n" + rows("{x},{y}"), ""),
    "metres": ("x,y\n" + rows("{mx},{my}"), ', unit = "m"'),
    "ImageJ's results": (" ,Label,Area,XM,YM,X,Y\n" + rows("{n},a.tif,0,1,2,{x},{y}"), MM),
    "ImageJ's coordinates": (rows("{x}\t{y}"), MM),
    "numbered rows": (rows("{n} {x} {y}"), MM),
    "with a z": (rows("{x},{y},0"), MM),
    "pixels": ("X (px),Y (px)\n" + rows("{mx}e4,{my}e4"), ', unit = "0.1 mm"'),
    "y first": ("y_mm,x_mm\n" + rows("{y},{x}"), ""),
    "long names": ("Position X [mm],Position Y [mm]\n" + rows("{x},{y}"), ""),
    "other names": ("col,row\n" + rows("{x},{y}"), MM + ', columns = ["col", "row"]'),
    "a German spreadsheet": ("\ufeffx (m);y (m);\r\n" + rows("{mx};{my};\r").replace(".", ","), ""),
    "UTF-16": (("x (µm)\ty (µm)\n" + rows("{x}000\t{y}000")).encode("utf-16"), ""),
    "the first place again": ("x,y\n" + rows("{x},{y}", PLACES + PLACES[:1]), MM),
    "clockwise": ("x,y\n" + rows("{x},{y}", PLACES[:1] + PLACES[:0:-1]), MM),
    "a double click": ("x,y\n" + rows("{x},{y}", PLACES[:2] + PLACES[1:]), MM),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_outline(tmp_path, way):
    found = traced(tmp_path, *SAVED[way])
    assert found["area.area"] == approx(0.2, rel=5e-4)
    assert (found["cell.x"], found["cell.y"]) == approx((1.0667, 0.4733), abs=1e-3)
    assert summary(tmp_path / "run")["warnings"] == []


def test_an_outline_is_flipped_scaled_turned_and_moved(tmp_path):
    keys = ', flip = true, scale = 0.5, angle = "90 deg", pivot = [0.8, 0.3], move = [0.1, 0.05]'
    found = traced(tmp_path, SAVED["units in the header"][0], keys)
    assert found["area.area"] == approx(0.05, rel=2e-3)
    assert (found["cell.x"], found["cell.y"]) == approx((0.9 + 0.0867, 0.35 + 0.1333), abs=1e-3)


def test_smoothing_takes_the_steps_out_of_pixels(tmp_path):
    circle = [(round(30 * math.cos(n / 100)), round(30 * math.sin(n / 100))) for n in range(628)]
    keys = ', unit = "1 cm", centre = [1, 0.5], smoothing = 0.02'
    assert traced(tmp_path, rows("{x},{y}", circle), keys)["area.perimeter"] == approx(
        0.6 * math.pi, rel=0.005
    )


def test_an_open_outline_keeps_its_ends(tmp_path):
    gauges = {"diagnostic.ends": 'gap, across = ["cell.start", "cell.end"]'}
    found = traced(
        tmp_path, rows("{x},{y}"), MM + ", closed = false, smoothing = 0.05", gauges=gauges
    )
    assert found["ends.gap"] == approx(0.4)


def test_half_of_an_outline_makes_a_round_body(tmp_path):
    half = [
        (1000 + 300 * math.cos(n * math.pi / 50), 500 + 300 * math.sin(n * math.pi / 50))
        for n in range(51)
    ]
    found = traced(
        tmp_path, rows("{x},{y}", half), MM, "domain.axisymmetric=true", "domain.depth=false"
    )
    assert found["area.volume"] == approx(4 / 3 * math.pi * 0.3**3, rel=0.005)


def test_half_of_an_outline_is_the_same_however_it_runs(tmp_path):
    half = [(1300, 500), (1200, 700), (800, 700), (700, 500)]
    ways = [half, half[::-1], half + half[:1], half[-1:] + half]
    gauges = GAUGES | {
        "force.curl": 'angle_bending, on = "cell", stiffness = 1e-3, active_curvature = "x"',
        "diagnostic.nose": 'path, at = ["cell", 1.3, 0.5]',
    }
    found = []
    for n, places in enumerate(ways):
        (folder := tmp_path / str(n)).mkdir()
        one = traced(folder, rows("{x},{y}", places), MM, "domain.mirror=true", gauges=gauges)
        found.append([one["area.perimeter"], one["nose.dx"]])
    assert found[0][0] == approx(0.8 + 4 * math.hypot(0.1, 0.2), rel=0.01) and found[0][1] != 0
    assert all(one == approx(found[0], rel=1e-6, abs=0) for one in found)


def test_copies_are_parts(tmp_path):
    gauges = {"diagnostic.last": 'body, on = "cell[3]"'}
    keys = MM + ", scale = 0.5, centre = [0.5, 0.25], repeat = [2, 2], pitch = [1, 0.5]"
    found = traced(tmp_path, rows("{x},{y}"), keys, gauges=gauges)
    assert (found["last.x"], found["last.y"]) == approx((1.4833, 0.7367), abs=1e-3)


def test_an_arc_that_is_closed_by_default_warns(tmp_path):
    arc = [(1000 + 300 * math.cos(n / 10), 400 + 300 * math.sin(n / 10)) for n in range(31)]
    traced(tmp_path, rows("{x},{y}", arc), MM)
    assert [warning["code"] for warning in summary(tmp_path / "run")["warnings"]] == [
        "open_outline"
    ]


@pytest.mark.parametrize(
    "text, keys, words",
    [
        ("x,y\n" + rows("{x},{y}"), "", "cell.csv:1: x has no unit of length"),
        ("x (mm),y (mm)\n" + rows("{x},{y}"), ', unit = "um"', "has its own unit"),
        ("x,y\n" + rows("{x},{y}"), ', unit = "m"', "Check its unit"),
        ("x,y\n" + rows("{x},{y}"), ', unit = "s"', "needs a length"),
        ("a,b\n" + rows("{x},{y}"), MM, "no column for x"),
        (rows("{x},{y},{mx}"), MM, "no header to say which"),
        ("x,y\n800,300\n900,\n1000,400\n", MM, "cell.csv:3: y must be"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, keys, words):
    (tmp_path / "cell.csv").write_text(text)
    assert words in refusal(tmp_path, {"structure.cell": f'outline, file = "cell.csv"{keys}'})
