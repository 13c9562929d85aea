#pragma once

#include <chyle/structure.hpp>
#include <chyle/vector_formula.hpp>

namespace chyle {

class ParametricCurve final : public Structure {
public:
  struct Settings {
    VectorFormula position;
    bool closed = false;
    int points = 0;
    std::string even_in = "length";

    void declare(Schema& schema) {
      schema.add("position", position, "m", "As s goes from 0 to 1.").of({"s"});
      schema.add("closed", closed, "Joins the ends: directly, or through a periodic edge.")
          .optional();
      schema.add("points", points, "By default, at most half a cell apart.")
          .at_least(3)
          .at_most(Points::limit)
          .optional();
      schema.add("even_in", even_in, "What grows by equal steps from point to point.")
          .one_of({"length", "s"})
          .optional();
    }
  };

  ParametricCurve(Settings settings, Setup& setup) : settings_(std::move(settings)) {
    const Grid& grid = setup.grid();
    const double cell = std::min(grid.x.spacing, grid.y.spacing);
    const std::vector<double> lengths = arc_lengths(setup);
    if (lengths.back() < 1e-6 * cell) {
      setup.reject("position", "gives a curve of no length. It needs formulas in s.");
    }
    if (settings_.closed) {
      period_ = closing_shift(setup, 1e-3 * cell);
    }
    const int ends = settings_.closed ? 0 : 1;
    const double count = settings_.points > 0 ? settings_.points - ends
                                              : 4 * std::ceil(lengths.back() / (2 * cell) - 1e-9);
    if (count > Points::limit) {
      setup.reject("position",
                   "needs more than the limit of " + std::to_string(Points::limit) + " points.");
    }
    for (int k = 0; k < count + ends; ++k) {
      const double share = k / count;
      places_.push_back(at(settings_.even_in == "s" ? share : parameter_at(share, lengths)));
    }
    spacing_ = lengths.back() / count;
  }

  void lay_out(Layout& layout) const override {
    const std::vector<int> points = layout.add_curve(places_, spacing_, settings_.closed, period_);
    layout.name_region("start", {{points.front()}});
    layout.name_region("end", {{points.back()}});
  }

private:
  static constexpr int chords = 1 << 14;

  [[nodiscard]] Vector at(double s) const {
    return {settings_.position[0](s), settings_.position[1](s)};
  }

  /// From the start to the end of each chord.
  [[nodiscard]] std::vector<double> arc_lengths(const Setup& setup) const {
    std::vector<double> lengths;
    Vector last = at(0);
    for (int k = 0; k <= chords; ++k) {
      const double s = static_cast<double>(k) / chords;
      const Vector next = at(s);
      if (!next.allFinite()) {
        setup.reject("position", "is not finite at s = " + std::to_string(s) + ".");
      }
      lengths.push_back(k == 0 ? 0 : lengths.back() + (next - last).norm());
      last = next;
    }
    return lengths;
  }

  static double parameter_at(double share, const std::vector<double>& lengths) {
    const double wanted = share * lengths.back();
    const auto after = std::lower_bound(lengths.begin() + 1, lengths.end() - 1, wanted);
    const double chord = *after - *(after - 1);
    const double short_by = chord > 0 ? (*after - wanted) / chord : 0;
    return (static_cast<double>(after - lengths.begin()) - short_by) / chords;
  }

  /// The whole boxes between the curve's ends.
  [[nodiscard]] Vector closing_shift(const Setup& setup, double tolerance) const {
    const Vector gap = at(1) - at(0);
    Vector shift = laps_in(gap, setup.grid().periods());
    if ((gap - shift).norm() > tolerance) {
      setup.reject("closed", "is true, but the curve starts at " + setup.grid().in_words(at(0)) +
                                 " and ends at " + setup.grid().in_words(at(1)) +
                                 ". The ends must meet, or lie a periodic box apart.");
    }
    return shift;
  }

  Settings settings_;
  Places places_;
  double spacing_ = 0;
  Vector period_ = Vector::Zero();
};

}  // namespace chyle
