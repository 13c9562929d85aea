#include "checks/flow_speed.hpp"

#include <fmt/format.h>

#include <chyle/sensors.hpp>

namespace chyle {
namespace {

/// Of rho U h / mu. Below it, viscosity spreads any layer over several cells.
constexpr double most_cell_reynolds = 25;
/// Of the velocity's second difference over U. Above it, a layer is under about three cells thick.
constexpr double most_kink = 0.15;

}  // namespace

double top_speed(const Model& model) {
  const Grid& grid = model.grid;
  return in_precision(grid.precision, [&]<class Real>(Real) {
    Real fastest = 0;
    for (const Field* field : {&model.state.velocity.x, &model.state.velocity.y}) {
      for (int i = 0; i < grid.x.cells; ++i) {
        const Eigen::Map<const Eigen::ArrayX<Real>> column(field->view<Real>().column(i),
                                                           grid.y.cells);
        fastest = std::max(fastest, column.abs().maxCoeff());
      }
    }
    return static_cast<double>(fastest);
  });
}

Vector velocity_at(const Model& model, const Vector& at) {
  return {linear_at(model.state.velocity.x, at), linear_at(model.state.velocity.y, at)};
}

void check_layers(Model& model, double speed) {
  const Grid& grid = model.grid;
  const double cell = std::max(grid.x.spacing, grid.y.spacing);
  const double reynolds = model.fluid.density * speed * cell / model.fluid.viscosity;
  if (reynolds <= most_cell_reynolds || model.state.has_warned("fast_flow", "fluid")) {
    return;
  }
  // A fast flow that is smooth, such as a uniform one, is resolved all the same.
  double sharpest = 0;
  Vector place = Vector::Zero();
  for (const Field* field : {&model.state.velocity.x, &model.state.velocity.y}) {
    const Field& u = *field;
    for_each_cell(grid, [&](int i, int j) {
      const double kink = std::max(std::abs(u(i - 1, j) - 2 * u(i, j) + u(i + 1, j)),
                                   std::abs(u(i, j - 1) - 2 * u(i, j) + u(i, j + 1)));
      if (kink > sharpest) {
        sharpest = kink;
        place = grid.position(u.location(), i, j);
      }
    });
  }
  if (sharpest > most_kink * speed) {
    model.state.warn(
        {"fast_flow", "fluid",
         fmt::format("The flow is too fast for its grid: at {:.3g} m/s a cell's Reynolds number is "
                     "{:.0f}, and the layer near {} is only a cell or two thick.",
                     speed, reynolds, grid.in_words(place)),
         fmt::format("Refine the grid to a spacing of about {}, or check the viscosity and the "
                     "forces.",
                     grid.in_words(0.5 * cell * most_cell_reynolds / reynolds))});
  }
}

void check_fixed_step(Model& model, double speed, double step) {
  const double courant = speed * step / std::min(model.grid.x.spacing, model.grid.y.spacing);
  if (courant > 1 && !model.state.has_warned("long_step", "time")) {
    model.state.warn(
        {"long_step", "time", fmt::format("The flow crosses {:.2g} cells in one step.", courant),
         fmt::format(R"(Try time.step = "{:.2g} s", or "auto".)", 0.3 * step / courant)});
  }
}

}  // namespace chyle
