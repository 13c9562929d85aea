#pragma once

#include <chyle/gauge.hpp>
#include <chyle/sensors.hpp>

namespace chyle {

/// The fluid is incompressible, so any change in the area is fluid that leaks through the curve.
/// In round geometry, it is the volume.
class EnclosedArea final : public Gauge {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) {
      schema.add("on", on, "Closed curves, whose areas are added, a hole's too.").formerly("of");
    }
  };

  EnclosedArea(const Settings& settings, Setup& setup)
      : Gauge(setup, quantities_in(setup.grid())),
        curves_(settings.on.curves),
        segments_(settings.on.segments()) {
    follow_steps(setup);
    for (const Curve& curve : settings.on.curves) {
      if (!encloses(curve)) {
        setup.reject(setup.has("of") ? "of" : "on",
                     "has a curve that is open, or closes through a periodic edge.");
      }
    }
    require_whole_body(setup, setup.has("of") ? "of" : "on", settings.on);
    first_area_ = area();
    if (first_area_ == 0) {
      setup.reject(setup.has("of") ? "of" : "on", "needs a closed curve round some area.");
    }
    setup.output().plots = {{quantities().front().label, "Change since the start", {"change"}},
                            {"Perimeter", "Length", {"perimeter"}}};
  }

private:
  static std::vector<Quantity> quantities_in(const Grid& grid) {
    const std::string name = grid.axisymmetric ? "volume" : "area";
    return {{name, grid.axisymmetric ? "m^3" : "m^2", "Enclosed " + name, true},
            {"change", "%", "Change in " + name + " since the start", true},
            {"perimeter", "m", "Perimeter"}};
  }

  [[nodiscard]] double area() const {
    double sum = 0;
    for (const Curve& curve : curves_) {
      sum += model_.grid.axisymmetric ? curve.volume(model_.state.position, model_.grid)
                                      : curve.area(model_.state.position);
    }
    return sum;
  }

  void measure(std::span<double> values) const override {
    values[0] = area();
    values[1] = values[0] / first_area_ - 1;
    values[2] = 0;
    for (const Segment& segment : segments_) {
      values[2] += segment.span(model_.state.position).norm();
    }
  }

  std::vector<Curve> curves_;
  std::vector<Segment> segments_;
  double first_area_;
};

}  // namespace chyle
