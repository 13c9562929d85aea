"""A 3D run, in its page and in a movie."""

import numpy as np
import pytest
from browser import Browser
from PIL import Image
from program import CONFIGS, RUBBER_BAND, chyle, run
from selenium.webdriver import ActionChains, Keys

# A bead within a ball, off its middle, in a flow that carries both along x.
NESTED = """units = "SI"
domain = { size = [1, 1, 1], cells = [16, 16, 16] }
fluid = { density = 1, viscosity = 0.1 }
time = { step = 0.01, end = 0.1 }
structure.ball = { type = "ellipsoid", centre = [0.4, 0.5, 0.5], semi_axes = [0.3, 0.3, 0.3] }
structure.bead = { type = "ellipsoid", centre = [0.5, 0.6, 0.4], semi_axes = [0.09, 0.09, 0.09] }
force.skin = { type = "membrane", on = "ball", tension = 0.01 }
source.wind = { type = "initial_velocity", velocity = [1, 0, 0] }
diagnostic.dots = { type = "tracers", at = [0.1, 0.9, 0.5] }
diagnostic.fields = { type = "vtk", every = 0.05 }
"""


@pytest.fixture(scope="module")
def nested(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nested")
    (folder / "nested.toml").write_text(NESTED)
    run(folder / "nested.toml", folder / "run")
    return folder / "run"


@pytest.fixture(scope="module")
def chromium():
    with Browser() as browser:
        yield browser


@pytest.fixture
def browser(chromium, nested):
    chromium.open(nested / "report.html", "time=0")
    if not chromium.all("#solid canvas"):
        pytest.skip("This Chromium has no WebGL.")
    yield chromium
    assert chromium.complaints() == []


def picture(browser):
    browser.settle()
    return browser.pictures("#solid .scenes canvas")[0]


def orange(pixels):
    """The places, across and down, of the second structure's colour."""
    red, green, blue = np.moveaxis(np.asarray(pixels, float)[..., :3], -1, 0)
    return np.argwhere((red > 1.7 * green) & (green > 1.5 * blue) & (blue > 15))[:, ::-1]


def pixels_of(browser):
    script = """const from = document.querySelector("#solid .scenes canvas");
        const pen = Object.assign(document.createElement("canvas"), {width: 300, height: 125})
            .getContext("2d");
        pen.drawImage(from, 0, 0, 300, 125);
        return [...pen.getImageData(0, 0, 300, 125).data];"""
    return np.reshape(browser.driver.execute_script(script), (125, 300, 4))


def test_a_drag_the_keys_and_each_menu_change_the_picture(browser):
    canvas = browser.one("#solid .scenes canvas")
    seen = [picture(browser)]
    ActionChains(browser.driver).drag_and_drop_by_offset(canvas, 80, 30).perform()
    seen.append(picture(browser))
    for key in (Keys.ARROW_LEFT, "+", Keys.SHIFT + Keys.ARROW_UP):
        canvas.send_keys(key)
        seen.append(picture(browser))
    menus = {"#cut": "z", "#look": "see-through", "#surfaces": "tension", "#plane": "shown"}
    for menu, value in menus.items():
        browser.choose(menu, value)
        seen.append(picture(browser))
    browser.one("#time").send_keys(Keys.END)
    seen.append(picture(browser))
    assert len(set(seen)) == len(seen)
    assert "Tension (mN/m)" in browser.one("#solid .colour-bar").text


def test_a_cut_shows_what_is_within_on_its_true_side(browser, nested):
    browser.open(nested / "report.html", "time=0&turn=0&tilt=0")
    assert len(orange(pixels_of(browser))) == 0
    sides = []
    for turn in (0, 180):  # from behind, the cut must lie before the bead
        at = 0.5 if turn == 0 else 0.1
        browser.open(nested / "report.html", f"time=0&turn={turn}&tilt=0&cut=z&cut_at={at}")
        sides.append(orange(pixels_of(browser)).mean(0)[0] - 150)
    assert sides[0] > 3 and sides[1] == pytest.approx(-sides[0], abs=2)


def test_without_webgl_the_page_says_so_and_shows_the_slices(chromium, nested):
    script = """const own = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...more) {
          return kind === "webgl" ? null : own.call(this, kind, ...more);
        };"""
    added = chromium.driver.execute_cdp_cmd(
        "Page.addScriptToEvaluateOnNewDocument", {"source": script}
    )
    chromium.open(nested / "report.html")
    chromium.driver.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", added)
    assert "no WebGL" in chromium.one("#solid").text
    assert chromium.all("#animation canvas") and chromium.complaints() == []


def test_a_page_with_no_points_in_3d_does_not_carry_the_library(tmp_path):
    run(CONFIGS / "verification/duct.toml", tmp_path, "parameters.cells=8", "time.end=0.1")
    assert (tmp_path / "report.html").stat().st_size < 500_000


def test_a_movie_shows_the_same_from_a_chosen_side(nested, tmp_path):
    def frame(name, *flags):
        out = tmp_path / f"{name}.png"
        chyle("movie", nested, "--out", out, "--to", "0", "--width", "400", *flags)
        return Image.open(tmp_path / f"{name}_00000.png").convert("RGB")

    assert len(orange(frame("whole", "--side", "0,0"))) == 0
    front = frame("front", "--side", "0,0", "--cut", "z")
    bead = orange(front)
    # The picture spans the ball, with a margin.
    assert np.ptp(bead[:, 0]) / front.width == pytest.approx(0.18 / 0.68, 0.2)
    assert bead[:, 0].mean() > front.width / 2
    others = [frame("veiled", "--side", "0,0", "--see-through"), front]
    others.append(frame("sliced", "--side", "0,0", "--cut", "z", "--slice", "xy"))
    others.append(frame("tense", "--side", "0,0", "--cut", "z", "--surfaces", "tension"))
    assert len({other.tobytes() for other in others}) == 4


@pytest.mark.parametrize(
    "flags, words",
    [
        (["--cut", "z"], "need --side"),
        (["--side", "30"], "TURN,TILT"),
        (["--side", "30,20", "--cut", "w"], "x, y or z"),
        (["--side", "30,20", "--surfaces", "tenson"], "Did you mean 'tension'"),
    ],
)
def test_a_movie_that_cannot_be_staged_is_refused(nested, flags, words, tmp_path):
    assert words in chyle("movie", nested, "--out", tmp_path / "a.gif", *flags, status=2).stderr


def test_a_flat_run_has_no_side(tmp_path):
    run(RUBBER_BAND, tmp_path / "run", "time.end=0.01")
    flags = ["--out", tmp_path / "a.gif", "--side", "0,0"]
    assert "this one is flat" in chyle("movie", tmp_path / "run", *flags, status=2).stderr
