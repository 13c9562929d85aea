#pragma once

#include <chyle/scalar.hpp>
#include <chyle/sensors.hpp>
#include <chyle/vector_formula.hpp>
#include <numbers>

#include "wall_source.hpp"

namespace chyle {

/// Where a curve cuts the line between two cells' centres, it pulls each towards its value, as
/// diffusion would over the shorter way to the cut. So its place counts to a part of a cell.
class HeldValue final : public WallSource {
public:
  struct Settings {
    Region on;
    const Scalar* scalar = nullptr;
    Deferred value;

    void declare(Schema& schema) {
      schema.add("on", on, "The wall.");
      schema.add("scalar", scalar, "What it holds.");
      schema.add("value", value, "the scalar's unit", "Where the wall is now.");
    }
  };

  HeldValue(const Settings& settings, Setup& setup)
      : model_(setup.model()),
        scalar_(settings.scalar),
        segments_(setup.points().segments_within(settings.on)),
        value_(settings.value.formula(scalar_->unit())) {
    if (segments_.empty()) {
      setup.reject("on", "has no curve.");
    }
    if (scalar_->diffusivity() == 0) {
      setup.reject("scalar", "could only diffuse from the wall, but its diffusivity is 0.");
    }
    Places places;
    for (const int k : settings.on) {
      places.push_back(setup.points().start(k));
    }
    require_usable(setup, "value", {value_, Formula::constant(0)}, places);
    // In a round box, a curve below the axis stands for the whole surface.
    if (!grid_.axisymmetric || HeldValue::surface().area == 0) {
      require_both_halves(setup, "on", settings.on);
    }
  }

  [[nodiscard]] const Scalar& scalar() const override { return *scalar_; }

  [[nodiscard]] Surface surface() const override {
    const Vectors& position = model_.state.position;
    Surface found;
    for (const Segment& segment : segments_) {
      const Vector span = segment.span(position);
      const Vector at = position.col(segment.from) + span / 2;
      // The half of a mirrored box that is on the grid counts for both.
      const double below = (grid_.midline() - at.y()) / grid_.y.spacing;
      const int copies = !grid_.mirrored || std::abs(below) < 1e-6 ? 1 : below > 0 ? 2 : 0;
      if (grid_.contains(at)) {
        const double area = copies * span.norm() * grid_.weight(at.y()) * grid_.depth;
        found.area += area;
        found.integral += area * value_(at.x(), at.y(), model_.state.time);
      }
    }
    return found;
  }

  void add_exchange(const Scalar& scalar, double time, Exchange& exchange) const override {
    if (&scalar != scalar_) {
      return;
    }
    const Vectors& position = model_.state.position;
    for (const Segment& segment : segments_) {
      const Vector from = in_cells(position.col(segment.from));
      const Vector to = in_cells(position.col(segment.to) + segment.shift);
      if (!((to - from).norm() < grid_.x.cells + 2 * grid_.y.cells && from.norm() < 1e9)) {
        continue;  // the step has blown up
      }
      for (const int axis : {0, 1}) {
        const int other = 1 - axis;
        const auto [low, high] = std::minmax(from[other], to[other]);
        for (int line = static_cast<int>(std::ceil(low)); line < high; ++line) {
          Vector cut = from + (line - from[other]) / (to[other] - from[other]) * (to - from);
          cut[other] = line;
          pull_beside(cut, axis, time, exchange);
        }
      }
    }
  }

private:
  /// The cells still diffuse through the wall to each other. With this factor the flux is exact for
  /// a wall midway between them that has a gradient on one side: a + a / (1 + a) = 2.
  static constexpr double allowance = std::numbers::sqrt2;

  /// Centres are at whole numbers.
  [[nodiscard]] Vector in_cells(const Vector& at) const {
    return (at - first_centre_).cwiseQuotient(spacing_);
  }

  void pull_beside(const Vector& cut, int axis, double time, Exchange& exchange) const {
    const Vector at = first_centre_ + cut.cwiseProduct(spacing_);
    const double value = value_(at.x(), at.y(), time);
    for (const int side : {0, 1}) {
      Vector centre = cut;
      centre[axis] = std::floor(cut[axis]) + side;
      const double way = std::max(std::abs(centre[axis] - cut[axis]), 1e-6);
      const double rate =
          allowance * (1 - way) / way * scalar_->diffusivity() / (spacing_[axis] * spacing_[axis]);
      const int i = index_on(grid_.x, centre.x());
      const int j = index_on(grid_.y, centre.y());
      if (i >= 0 && j >= 0) {
        exchange.add({i, j, rate * value, rate});
      }
    }
  }

  /// Below 0 for a cell that is not on the grid.
  static int index_on(const Axis& axis, double number) {
    const int index = static_cast<int>(number);
    return axis.periodic() ? (index % axis.cells + axis.cells) % axis.cells
                           : (index < axis.cells ? index : -1);
  }

  const Model& model_;
  const Grid& grid_ = model_.grid;
  Vector first_centre_ = grid_.position(Location::centre, 0, 0);
  Vector spacing_{grid_.x.spacing, grid_.y.spacing};
  const Scalar* scalar_;
  std::vector<Segment> segments_;
  Formula value_;
};

}  // namespace chyle
