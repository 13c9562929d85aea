#include <chyle/plugin.hpp>
#include <chyle/tuning.hpp>

#include "projections.hpp"

namespace {

class FftProjection final : public chyle::FluidSolver {
public:
  using Settings = chyle::Tuning;

  FftProjection(Settings settings, chyle::Setup& setup) {
    const chyle::Grid& grid = setup.grid();
    if (!grid.x.periodic() || std::ranges::count(grid.y.edges, chyle::Edge::wall) > 0) {
      setup.reject("type",
                   "fft_projection cannot solve these edges: it needs a box that is periodic from "
                   "left to right and has no wall. Use fluid.type = \"sparse_projection\".");
    }
    solver_ = (settings.tuned ? chyle::tuned_projection : chyle::plain_projection)(setup.model());
  }

  void solve(const chyle::StokesProblem& problem, const chyle::StokesSolution& solution) override {
    solver_->solve(problem, solution);
  }

private:
  std::unique_ptr<chyle::FluidSolver> solver_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.add<FftProjection>("fft_projection", "A direct solver for periodic and mirrored boxes.");
}
