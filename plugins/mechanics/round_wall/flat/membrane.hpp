#pragma once

#include <chyle/activation.hpp>
#include <numbers>

namespace chyle {

/// A thin surface of revolution. With the strains e along its curve and c round its axis, the
/// energy for each first area is
///
///     tension (1 + e) (1 + c) + axial_tension e + axial_stiffness e^2 / 2 + hoop_stiffness c^2 / 2
///
/// Activity moves the strains at which the last two terms vanish.
class Membrane final : public ForceLaw {
public:
  struct Settings {
    Region on;
    double tension = 0;
    double axial_tension = 0;
    double axial_stiffness = 0;
    double hoop_stiffness = 0;
    Formula active_length = Formula::constant(1);
    Formula active_radius = Formula::constant(1);
    Activation::Timing timing;

    void declare(Schema& schema) {
      const auto add = [&](const char* name, double& value, const char* help) {
        schema.add(name, value, "N/m", help).at_least(0).optional();
      };
      schema.add("on", on, "Its curves, on both sides of the axis.");
      add("tension", tension, "The same in all directions and shapes, as a soap film's is.");
      add("axial_tension", axial_tension, "Along the curves, in their first shape.");
      add("axial_stiffness", axial_stiffness, "Along them: Young's modulus times the thickness.");
      add("hoop_stiffness", hoop_stiffness, "The same, round the axis. See also `tube_law`.");
      schema
          .add("active_length", active_length,
               "Multiplies the length at rest of the segment that started at (x, y).")
          .at_least(0)
          .optional();
      schema
          .add("active_radius", active_radius,
               "The same for its radius, as a ring of muscle would.")
          .at_least(0)
          .optional();
      timing.declare(schema);
    }
  };

  Membrane(Settings settings, Setup& setup)
      : s_(std::move(settings)),
        active_(setup.points().active()),
        midline_(setup.grid().midline()) {
    if (!setup.grid().axisymmetric) {
      setup.reject("type", "is for round geometry. In flat, use tension.");
    }
    if (s_.tension + s_.axial_tension + s_.axial_stiffness + s_.hoop_stiffness == 0) {
      setup.reject("tension", "or a stiffness is needed, or the membrane does nothing.");
    }
    const Vectors& start = setup.state().position;
    std::vector<Activation::Element> middles;
    for (const Segment& segment : setup.points().segments_within(s_.on)) {
      const double sum = start(1, segment.from) + start(1, segment.to) - 2 * midline_;
      const double length = segment.span(start).norm();
      // One that straddles the axis, or lies along it, sweeps next to no area.
      if (std::abs(sum) > 1e-6 * length && length > 0) {
        bands_.push_back({segment, sum / 2, length});
        middles.push_back({segment.to, start.col(segment.from) + segment.span(start) / 2});
      }
    }
    if (bands_.empty()) {
      setup.reject("on", "has no curve off the axis.");
    }
    for (const auto& [active, stiffness] : {std::pair("active_length", "axial_stiffness"),
                                            std::pair("active_radius", "hoop_stiffness")}) {
      if (setup.has(active) && !setup.has(stiffness)) {
        setup.reject(active, std::string("does nothing without `") + stiffness + "`.");
      }
    }
    require_driven(setup, {"active_radius", "active_length"});
    lengths_ = {setup, "active_length", s_.active_length, 1, s_.timing, s_.on, middles};
    radii_ = {setup, "active_radius", s_.active_radius, 1, s_.timing, s_.on, middles};
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    activate(now.time);
    for (const Band& band : bands_) {
      if (std::min(band.from, band.to) < active_) {
        const Strain strain = strain_of(band, now);
        const Vector pull = band.width() * along(strain) * strain.tangent;
        const Vector squeeze(0, band.width() * band.length * around(strain) / (2 * band.height));
        forces.col(band.from) += pull - squeeze;
        forces.col(band.to) -= pull + squeeze;
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    activate(now.time);
    double sum = 0;
    for (const Band& band : bands_) {
      const auto [e, c, tangent, pulled, widened] = strain_of(band, now);
      sum += band.width() * band.length *
             (s_.tension * (1 + e) * (1 + c) + s_.axial_tension * e +
              (s_.axial_stiffness * pulled * pulled + s_.hoop_stiffness * widened * widened) / 2);
    }
    return sum;
  }

  /// What could be negative is left out: buckling, and a film's pull towards a neck.
  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    activate(now.time);
    for (const Band& band : bands_) {
      if (std::min(band.from, band.to) >= active_) {
        continue;
      }
      const Strain strain = strain_of(band, now);
      const double scale = band.width() / band.length;
      const double across = std::max(along(strain) / (1 + strain.axial), 0.0);
      const Eigen::Matrix2d pull = scale * spring_block(strain.tangent, s_.axial_stiffness, across);
      const Eigen::Matrix2d squeeze =
          Vector(0, scale * s_.hoop_stiffness * std::pow(band.length / (2 * band.height), 2))
              .asDiagonal();
      matrix.push_back({band.from, band.from, squeeze + pull});
      matrix.push_back({band.to, band.to, squeeze + pull});
      matrix.push_back({band.from, band.to, squeeze - pull});
      matrix.push_back({band.to, band.from, squeeze - pull});
    }
    return true;
  }

  void add_tensions(const Configuration& now, std::span<double> tensions) const override {
    activate(now.time);
    for (const Band& band : bands_) {
      const double tension = band.width() * along(strain_of(band, now));
      tensions[band.from] += tension;
      tensions[band.to] += tension;
    }
  }

  [[nodiscard]] bool is_internal() const override { return !lengths_.idle() || !radii_.idle(); }

  [[nodiscard]] std::vector<std::vector<int>> driven_by(const Schedule& schedule) const override {
    return (radii_.idle() ? lengths_ : radii_).driven_by(schedule);
  }

private:
  /// What a segment sweeps in half a turn, as it was at first.
  struct Band : Segment {
    double height;                 ///< m: of its middle, from the midline.
    double length;                 ///< m
    Vector rest = Vector::Ones();  ///< Its length and its radius at rest, over the first ones.

    [[nodiscard]] double width() const { return std::numbers::pi * std::abs(height); }
  };

  struct Strain {
    double axial;
    double hoop;
    Vector tangent;
    double pulled;   ///< The axial strain beyond that at rest,
    double widened;  ///< and the hoop strain.
  };

  void activate(double time) const {
    for (int axis = 0; const Activation* active : {&lengths_, &radii_}) {
      const std::vector<double>& factors = active->at(time);
      for (std::size_t n = 0; n < factors.size(); ++n) {
        bands_[n].rest[axis] = factors[n];
      }
      ++axis;
    }
  }

  [[nodiscard]] Strain strain_of(const Band& band, const Configuration& now) const {
    const Vector span = band.span(now.position);
    const double length = std::max(span.norm(), 1e-150);
    const double height = now.position(1, band.from) + span.y() / 2 - midline_;
    const Vector stretch(length / band.length, height / band.height);
    return {stretch[0] - 1, stretch[1] - 1, span / length, stretch[0] - band.rest[0],
            stretch[1] - band.rest[1]};
  }

  /// N/m: the energy's slopes by the two strains.
  [[nodiscard]] double along(const Strain& strain) const {
    return s_.tension * (1 + strain.hoop) + s_.axial_tension + s_.axial_stiffness * strain.pulled;
  }
  [[nodiscard]] double around(const Strain& strain) const {
    return s_.tension * (1 + strain.axial) + s_.hoop_stiffness * strain.widened;
  }

  Settings s_;
  int active_;
  double midline_;
  mutable std::vector<Band> bands_;
  Activation lengths_;
  Activation radii_;
};

}  // namespace chyle
