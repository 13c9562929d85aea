from plugins.box import measure, refusal
from pytest import approx


def pipettes(width=""):
    return {
        "source.in": f"reservoir, at = [0.5, 0.5], pressure = 1, resistance = 1{width}",
        "source.out": f"reservoir, at = [1.5, 0.5], pressure = 0, resistance = 1{width}",
        "diagnostic.between": "probes, at = [1, 0.5]",
    }


def test_a_mouth_of_given_width_passes_the_same_flow_on_a_finer_grid(tmp_path):
    def speed(name, tables, cells):
        settings = ["time.end=1 s", "time.step=0.01 s", f"domain.cells=[{2 * cells}, {cells}]"]
        return measure(tmp_path / name, tables, *settings, "time.type=euler")["between.u_1"]

    usual = speed("a", pipettes(), 16)
    assert speed("b", pipettes(", width = 0.25"), 16) == approx(usual, rel=1e-10)
    assert speed("c", pipettes(", width = 0.25"), 32) == approx(usual, rel=0.02)
    assert speed("d", pipettes(), 32) < 0.6 * usual


def test_a_mouth_that_the_grid_cannot_hold_is_refused(tmp_path):
    assert "at least two cells" in refusal(tmp_path, pipettes(", width = 0.1"))
