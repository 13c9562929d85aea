#include <chyle/plugin.hpp>
#include <chyle/tuning.hpp>

#include "projections.hpp"

namespace {

class FftProjection final : public chyle::FluidSolver {
public:
  using Settings = chyle::Tuning;

  FftProjection(Settings settings, chyle::Setup& setup)
      : solver_(
            (settings.tuned ? chyle::tuned_projection : chyle::plain_projection)(setup.model())) {}

  void solve(const chyle::StokesProblem& problem, const chyle::StokesSolution& solution) override {
    solver_->solve(problem, solution);
  }

private:
  std::unique_ptr<chyle::FluidSolver> solver_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.supports = {.open_edges = true, .axisymmetric = true};
  registry.job = "Fluid solvers";
  chyle::Type& type =
      registry.add<FftProjection>("fft_projection", "A fast solver for any edges, by transforms.");
  if (chyle::dimensions == 2) {
    type.preferred = "unless you are checking it";
  } else {
    type.memory = [](const chyle::Grid& grid) {  // four spectra, and the walls' layers
      const double bytes = grid.precision == chyle::Precision::single ? 4 : 8;
      return 4.4 * bytes * static_cast<double>(grid.cells()) * (1 + 8.0 / grid.y.cells);
    };
  }
}
