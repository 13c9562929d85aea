#pragma once

#include <chyle/setup.hpp>
#include <chyle/structure.hpp>
#include <numbers>

namespace chyle {

/// Its points lie at equal steps of the angle in (a cos, b sin), from the right end.
class Ellipse final : public Structure {
public:
  struct Settings {
    Vector centre = Vector::Zero();
    Vector semi_axes = Vector::Zero();
    int points = 0;

    void declare(Schema& schema) {
      schema.add("centre", centre, "m", "Where it lies.");
      if (dimensions == 2) {
        schema.add("semi_axes", semi_axes, "m", "Along x and along y.").positive();
      } else {
        schema.add("semi_axes", semi_axes, "m", "Along each axis. The one across its plane is 0.")
            .at_least(0);
      }
      schema.add("points", points, "By default, at most half a cell apart.")
          .at_least(3)
          .at_most(Points::limit)
          .optional();
    }
  };

  Ellipse(Settings settings, Setup& setup) : settings_(std::move(settings)) {
    const double cell = setup.grid().spacings().minCoeff();
    std::ranges::copy_if(axes, std::back_inserter(plane_),
                         [&](int axis) { return settings_.semi_axes[axis] > 0; });
    if (plane_.size() != 2) {
      setup.reject("semi_axes", "needs two lengths and one 0, since an ellipse is a flat ring.");
    }
    if (settings_.points == 0) {
      const double count = 4 * std::ceil(std::numbers::pi * settings_.semi_axes.maxCoeff() / cell);
      if (count > Points::limit) {
        setup.reject("semi_axes",
                     "needs more than the limit of " + std::to_string(Points::limit) + " points.");
      }
      settings_.points = static_cast<int>(count);
    }
  }

  void lay_out(Layout& layout) const override {
    Places ring;
    for (int k = 0; k < settings_.points; ++k) {
      const double angle = 2 * std::numbers::pi * k / settings_.points;
      const Vector spoke =
          std::cos(angle) * Vector::Unit(plane_[0]) + std::sin(angle) * Vector::Unit(plane_[1]);
      ring.emplace_back(settings_.centre + settings_.semi_axes.cwiseProduct(spoke));
    }
    double perimeter = (ring.front() - ring.back()).norm();
    for (int k = 1; k < settings_.points; ++k) {
      perimeter += (ring[k] - ring[k - 1]).norm();
    }
    layout.add_curve(ring, perimeter / settings_.points, true);
    layout.name_landmarks("centre", {settings_.centre});
  }

private:
  Settings settings_;
  std::vector<int> plane_;  ///< Its two axes.
};

}  // namespace chyle
