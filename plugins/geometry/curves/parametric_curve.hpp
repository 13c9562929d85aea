#pragma once

#include <chyle/structure.hpp>
#include <chyle/vector_formula.hpp>

namespace chyle {

class ParametricCurve final : public Structure {
public:
  struct Settings {
    VectorFormula position;
    bool closed = false;
    int count = 1;
    int points = 0;
    std::string even_in = "length";

    void declare(Schema& schema) {
      schema
          .add("position", position, "m", "As s goes from 0 to 1, on the curve i, counted from 0.")
          .of({"s", "i"});
      schema.add("count", count, "Of the curves. With several, each is a part.")
          .at_least(1)
          .at_most(100'000)
          .optional();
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
    if (settings_.count > 1 && !uses(settings_.position, "i")) {
      setup.reject("count",
                   "makes curves that lie on each other, since `position` does not read i.");
    }
    for (; number_ < settings_.count; ++number_) {
      curves_.push_back(trace(setup));
    }
  }

  void lay_out(Layout& layout) const override {
    std::vector<std::vector<int>> starts;
    std::vector<std::vector<int>> ends;
    for (const auto& [places, spacing, period] : curves_) {
      const std::vector<int> points = layout.add_curve(places, spacing, settings_.closed, period);
      starts.push_back({points.front()});
      ends.push_back({points.back()});
      if (curves_.size() > 1) {
        layout.add_part(points);
      }
    }
    layout.name_region("start", starts);
    layout.name_region("end", ends);
  }

private:
  static constexpr int chords = 1 << 14;

  struct Traced {
    Places places;
    double spacing = 0;
    Vector period = Vector::Zero();
  };

  [[nodiscard]] Traced trace(const Setup& setup) const {
    Traced curve;
    const double cell = setup.grid().spacings().minCoeff();
    const std::vector<double> lengths = arc_lengths(setup);
    if (lengths.back() < 1e-6 * cell) {
      setup.reject("position", "gives a curve of no length. It needs formulas in s.");
    }
    if (settings_.closed) {
      curve.period = closing_shift(setup, 1e-3 * cell);
    }
    const int ends = settings_.closed ? 0 : 1;
    const double count = settings_.points > 0 ? settings_.points - ends
                                              : 4 * std::ceil(lengths.back() / (2 * cell) - 1e-9);
    if (count * settings_.count > Points::limit) {
      setup.reject("position",
                   "needs more than the limit of " + std::to_string(Points::limit) + " points.");
    }
    for (int k = 0; k < count + ends; ++k) {
      const double share = k / count;
      curve.places.push_back(at(settings_.even_in == "s" ? share : parameter_at(share, lengths)));
    }
    curve.spacing = lengths.back() / count;
    return curve;
  }

  [[nodiscard]] Vector at(double s) const {
    return Vector::NullaryExpr(
        [&](Eigen::Index axis) { return settings_.position[axis](s, number_); });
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
  int number_ = 0;  ///< Of the curve that is being traced.
  std::vector<Traced> curves_;
};

}  // namespace chyle
