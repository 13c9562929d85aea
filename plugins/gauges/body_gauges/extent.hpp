#pragma once

#include <chyle/gauge.hpp>

namespace chyle {

class Extent final : public Gauge {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) {
      schema.add("on", on, "The points to enclose; by default, all.").optional();
    }
  };

  Extent(Settings settings, Setup& setup)
      : Gauge(setup, bounds()), points_(std::move(settings.on.points)) {
    follow_steps(setup);
    for (int k = 0; !setup.has("on") && k < setup.points().size(); ++k) {
      points_.push_back(k);
    }
    if (points_.empty()) {
      setup.reject("on", "has no points to enclose. Add a structure.");
    }
    for (const std::string& name : place_variables(false)) {
      setup.output().plots.push_back(
          {"Extent along " + name, name, {name + "_min", name + "_max"}});
    }
  }

private:
  static std::vector<Quantity> bounds() {
    constexpr std::array words{"Leftmost", "Rightmost", "Lowest",
                               "Highest",  "Hindmost",  "Foremost"};
    std::vector<Quantity> all;
    all.reserve(box_sides.size());
    for (const BoxSide side : box_sides) {
      all.push_back({axis_name(side.axis) + std::string(side.end == 0 ? "_min" : "_max"), "m",
                     words[side.index()] + std::string(" point"), true});
    }
    return all;
  }

  void measure(std::span<double> values) const override {
    const Vectors& position = model_.state.position;
    Vector low = position.col(points_[0]);
    Vector high = low;
    for (const int k : points_) {
      low = low.cwiseMin(position.col(k));
      high = high.cwiseMax(position.col(k));
    }
    for (const BoxSide side : box_sides) {
      values[side.index()] = (side.end == 0 ? low : high)[side.axis];
    }
  }

  std::vector<int> points_;
};

}  // namespace chyle
