import math

import pytest

from program import CONFIGS, run, series

CIRCLE = CONFIGS / "verification" / "pressurised_circle.toml"


def area_lost(folder, *settings):
    run(CIRCLE, folder, "output.fields=false", *settings)
    area = series(folder, "ring")["area"]
    assert area[0] == pytest.approx(math.pi / 16, rel=1e-3)
    return max(abs(value - area[0]) for value in area)


@pytest.mark.parametrize("degree", [3, 4, 5])
def test_composite_splines_lose_a_hundredth_of_what_the_cosine_kernel_does(degree, tmp_path):
    cosine = area_lost(tmp_path / "cosine", "coupling.type=cosine")
    settings = ["coupling.type=composite_spline", f"coupling.degree={degree}"]
    spline = area_lost(tmp_path / "spline", *settings)
    print(f"degree {degree}: {cosine / spline:.0f} times less")
    assert spline < cosine / 100
