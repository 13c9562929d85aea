#pragma once

#include <chyle/curve_gauge.hpp>
#include <chyle/moments.hpp>
#include <chyle/scalar.hpp>

#include "xml_file.hpp"

namespace chyle {

/// What a frame's .vti file holds: the whole box.
class Images {
public:
  struct Settings {
    void declare(Schema& /*schema*/) {}
  };

  Images(Settings /*none*/, Setup& setup) : model_(setup.model()) {}

  [[nodiscard]] static std::vector<std::string> names() { return {"grid"}; }

  [[nodiscard]] double bytes() const {
    return (20 + 4 * static_cast<double>(model_.scalars.size())) *
           static_cast<double>(model_.grid.cells()) * model_.grid.copies();
  }

  void write(std::size_t /*image*/, XmlFile& file) {
    const Grid& grid = model_.grid;
    const int rows = grid.y.cells * grid.copies();
    pressure_.resize(grid.cells() * grid.copies());
    vorticity_.resize(pressure_.size());
    velocity_.resize(3 * pressure_.size());
    in_precision(grid.precision, [&]<class Real>(Real) { gather<Real>(); });
    file.begin_image({grid.x.cells, rows, 0}, {grid.x.origin, grid.y.origin, 0},
                     {grid.x.spacing, grid.y.spacing, grid.x.spacing});
    file.rounded("velocity", velocity_, 3);
    file.rounded("pressure", pressure_);
    file.rounded("vorticity", vorticity_);
    for (const Scalar* scalar : model_.scalars) {
      scalar_.clear();
      for (int j = 0; j < rows; ++j) {
        for (int i = 0; i < grid.x.cells; ++i) {
          scalar_.push_back(static_cast<float>(scalar->values().unfolded(i, j)));
        }
      }
      file.scalar(scalar->name(), scalar_);
    }
    file.end_image();
  }

private:
  template <class Real>
  void gather() {
    const Grid& grid = model_.grid;
    const auto u = model_.state.velocity.x.view<Real>();
    const auto v = model_.state.velocity.y.view<Real>();
    const auto p = model_.state.pressure.view<Real>();
    const auto across_x = static_cast<Real>(0.25 / grid.x.spacing);
    const auto across_y = static_cast<Real>(0.25 / grid.y.spacing);
    const std::size_t columns = grid.x.cells;
    const auto gather_cell = [&](int i, int j) {
      const Real curl = across_x * (v(i + 1, j) + v(i + 1, j + 1) - v(i - 1, j) - v(i - 1, j + 1)) -
                        across_y * (u(i, j + 1) + u(i + 1, j + 1) - u(i, j - 1) - u(i + 1, j - 1));
      for (int copy = 0; copy < grid.copies(); ++copy) {
        const std::size_t cell = i + columns * (copy == 0 ? j : 2 * grid.y.cells - 1 - j);
        const Real sign = copy == 0 ? 1 : -1;
        velocity_[3 * cell] = static_cast<float>((u(i, j) + u(i + 1, j)) / 2);
        velocity_[3 * cell + 1] = static_cast<float>(sign * (v(i, j) + v(i, j + 1)) / 2);
        pressure_[cell] = static_cast<float>(p(i, j));
        vorticity_[cell] = static_cast<float>(sign * curl);
      }
    };
    model_.team.split(grid.x.cells, [&](Range share) {
      for (int i = share.begin; i < share.end; ++i) {
        for (int j = 0; j < grid.y.cells; ++j) {
          gather_cell(i, j);
        }
      }
    });
  }

  Model& model_;
  std::vector<float> velocity_;
  std::vector<float> pressure_;
  std::vector<float> vorticity_;
  std::vector<float> scalar_;
};

/// Whether a closed curve is drawn backwards, so that its left side is its inside.
[[nodiscard]] inline bool is_drawn_backwards(const Points& points, const Curve& curve) {
  return is_clockwise(points, curve);
}

/// Whether a rigid loop is drawn filled. One that holds other structures is a container, and no
/// body.
[[nodiscard]] inline bool is_drawn_filled(const Model& model, const Curve& loop) {
  const Points& points = model.points;
  const Body inside(points, model.grid, {.points = loop.points, .curves = {loop}});
  return std::ranges::none_of(points.structures(), [&](const std::string& name) {
    const Region& other = points.regions().at(name);
    const int middle = other.points[other.points.size() / 2];
    return std::ranges::count(loop.points, middle) == 0 && inside.holds(points.start(middle));
  });
}

}  // namespace chyle
