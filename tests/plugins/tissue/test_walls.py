"""Walls that a mask cannot follow are refused."""

from program import RUBBER_BAND, chyle, overrides

DRAG = ["source.drag.type=brinkman", "source.drag.damping=1 kg/(m^3 s)"]


def refusal(*settings):
    return chyle("check", RUBBER_BAND, *overrides([*DRAG, *settings]), status=2).stderr


def test_a_mirror_refuses_a_wall_without_its_image():
    axes = 'semi_axes=["9 cm", "5 cm"]'
    rings = [
        f'structure.{name}={{type="ellipse", centre=["0.5 m", "{y} m"], {axes}}}'
        for name, y in (("lower", 0.3), ("upper", 0.7))
    ]
    assert "not symmetric" in refusal("domain.mirror=true", *rings, "source.drag.outside=upper")


def test_a_wall_that_closes_through_the_top_is_refused():
    wall = 'structure.side={type="parametric_curve", position=["0.25 m", "(s) m"], closed=true}'
    assert "Lay it along x" in refusal(wall, "source.drag.outside=side")
