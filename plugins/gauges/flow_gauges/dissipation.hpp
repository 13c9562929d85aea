#pragma once

#include <chyle/gauge.hpp>
#include <chyle/plugin.hpp>

namespace chyle {

/// The integral of 2 viscosity S:S, with the rate of strain S by the solver's own differences.
class Dissipation final : public Gauge {
public:
  using Settings = NoSettings;

  Dissipation(Settings /*none*/, Setup& setup)
      : Gauge(setup, {{"power", "W", "Viscous dissipation"},
                      {"per_mass", "W/kg", "Viscous dissipation for each mass of fluid"}}),
        peak_(setup.keep_numbers("peak", 2)) {
    setup.output().plots = {{"Viscous dissipation", "Power for each mass", {"per_mass"}}};
  }

  void sample(Sample& sample) override {
    Gauge::sample(sample);
    if (sample.row[1] > peak_[0]) {
      peak_ = {sample.row[1], model_.state.time};
    }
  }

  void conclude(Results& results) const override {
    Gauge::conclude(results);
    results.add("peak", peak_[0], "W/kg", "Highest sample of the dissipation").headline = true;
    results.add("peak_time", peak_[1], "s", "Time of the highest dissipation");
  }

private:
  /// Of d u_a / d x_b + d u_b / d x_a, squared, over the cells' edges. Those on a side count half.
  template <class Real>
  [[nodiscard]] double shear_sum(int a, int b) const {
    const Grid& grid = model_.grid;
    const auto first = model_.state.velocity[a].view<Real>();
    const auto second = model_.state.velocity[b].view<Real>();
    const Vector inverse = grid.spacings().cwiseInverse();
    const Index shape = grid.shape();
    double sum = 0;
    all_cells(grid)
        .with(a, {0, shape[a] + 1})
        .with(b, {0, shape[b] + 1})
        .for_each([&](const Index& at) {
          const double shear = (first[at] - (&first[at])[-first.step(b)]) * inverse[b] +
                               (second[at] - (&second[at])[-second.step(a)]) * inverse[a];
          const auto share = [&](int axis) {
            return at[axis] == 0 || at[axis] == shape[axis] ? 0.5 : 1;
          };
          sum += share(a) * share(b) * shear * shear;
        });
    return sum;
  }

  void measure(std::span<double> values) const override {
    const Grid& grid = model_.grid;
    double sum = 0;
    in_precision(grid.precision, [&]<class Real>(Real) {
      for (const int a : axes) {
        const auto u = model_.state.velocity[a].view<Real>();
        all_cells(grid).for_each_line([&](const Index& at, int length) {
          const auto line = [&](const Real* first) {
            return Eigen::VectorX<Real>::Map(first, length);
          };
          sum += 2 * (line(&u[at] + u.step(a)) - line(&u[at])).squaredNorm() /
                 std::pow(grid.axis(a).spacing, 2);
        });
        for (int b = 0; b < a; ++b) {
          sum += shear_sum<Real>(a, b);
        }
      }
    });
    values[0] = model_.fluid.viscosity * sum * grid.cell_size() * grid.depth * grid.copies();
    values[1] = values[0] / (model_.fluid.density * grid.size().prod() * grid.depth);
  }

  std::vector<double>& peak_;  ///< W/kg, and s.
};

}  // namespace chyle
