import pytest

from program import CONFIGS, FAST, PAPER, chyle, overrides, run, series

CAVITY = CONFIGS / "verification" / "cavity.toml"
CHANNEL = CONFIGS / "verification" / "poiseuille.toml"


@pytest.mark.parametrize("config, tolerance", [(PAPER, 1e-8), (FAST, 1e-2)], ids=["paper", "fast"])
def test_the_pump_flows_as_with_the_fft_solver(config, tolerance, tmp_path):
    flows = []
    for solver in ("fft_projection", "sparse_projection"):
        run(config, tmp_path / solver, "lymphangions=1", "time.end=0.05 s", f"fluid.type={solver}")
        flows.append(series(tmp_path / solver, "balance")["inflow"])
    assert flows[0][-1] > 1
    assert flows[1] == pytest.approx(flows[0], rel=tolerance)


def test_a_sliding_wall_drags_a_linear_profile(tmp_path):
    couette = ['source.push.force=["0 N/m^3", "0 N/m^3"]']
    couette += ["domain.top_speed=2 m/s", "domain.bottom_speed=-1 m/s"]
    exact = 'diagnostic.error.exact=["(3 * y - 1) m/s", "0 m/s"]'
    assert run(CHANNEL, tmp_path, *couette, exact)["error.largest"] < 1e-7


def test_a_grid_too_large_to_factorise_is_refused():
    settings = overrides(["cells=4096", "fluid.type=sparse_projection"])
    done = chyle("check", CAVITY, *settings, status=2, timeout=60)
    assert "memory" in done.stderr or "limited to" in done.stderr
