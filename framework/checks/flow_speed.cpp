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
    for (const int axis : axes) {
      const auto view = model.state.velocity[axis].view<Real>();
      all_cells(grid).for_each_line([&](const Index& at, int length) {
        fastest = std::max(fastest, Eigen::ArrayX<Real>::Map(&view[at], length).abs().maxCoeff());
      });
    }
    return static_cast<double>(fastest);
  });
}

Vector velocity_at(const Model& model, const Vector& at) {
  return Vector::NullaryExpr([&](Eigen::Index axis) {
    return linear_at(model.state.velocity[static_cast<int>(axis)], at);
  });
}

void check_layers(Model& model, double speed) {
  const Grid& grid = model.grid;
  const double cell = grid.spacings().maxCoeff();
  const double reynolds = model.fluid.density * speed * cell / model.fluid.viscosity;
  if (reynolds <= most_cell_reynolds || model.state.has_warned("fast_flow", "fluid")) {
    return;
  }
  // A fast flow that is smooth, such as a uniform one, is resolved all the same.
  double sharpest = 0;
  Vector place = Vector::Zero();
  for (const int component : axes) {
    in_precision(grid.precision, [&]<class Real>(Real) {
      const auto u = model.state.velocity[component].view<Real>();
      for_each_cell(grid, [&](const Index& at) {
        const Real* here = &u[at];
        for (const int axis : axes) {
          const double kink =
              std::abs(double{here[-u.step(axis)]} - 2 * *here + here[u.step(axis)]);
          if (kink > sharpest) {
            sharpest = kink;
            place = grid.place(faces_across(component), at);
          }
        }
      });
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
  const double courant = speed * step / model.grid.spacings().minCoeff();
  if (courant > 1 && !model.state.has_warned("long_step", "time")) {
    model.state.warn(
        {"long_step", "time", fmt::format("The flow crosses {:.2g} cells in one step.", courant),
         fmt::format(R"(Try time.step = "{:.2g} s", or "auto".)", 0.3 * step / courant)});
  }
}

}  // namespace chyle
