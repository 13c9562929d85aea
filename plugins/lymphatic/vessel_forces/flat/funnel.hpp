#pragma once

#include <fmt/format.h>

#include <numbers>

#include "../each_valve.hpp"

namespace chyle {

/// A round valve. Real cusps hang from the wall all along their sides, and have no hoop stiffness
/// until they meet. So each slice of the funnel keeps its place beside the wall, and its radius r
/// is free between two shares of the wall's radius R there: that of its first shape, in which it is
/// shut, and that of the buttress. Each of these ties is a spring on r - share R.
class Funnel final : public ForceLaw {
public:
  struct Settings {
    Region on;
    Region wall;
    double stiffness = 0;
    double recoil = 0;
    double rest_opening = 0;
    double widest_opening = 0;
    std::vector<double> bias;

    void declare(Schema& schema) {
      schema.add("on", on, "The leaflets, such as valves. They start shut.");
      schema.add("wall", wall, "The tube that they hang in.");
      schema
          .add("stiffness", stiffness, "Pa",
               "Of the stops: a shut valve's radius gives by the pressure over this.")
          .positive();
      schema.add("recoil", recoil, "Pa/m", "The pressure that moves a leaflet from its rest.")
          .at_least(0);
      schema.add("rest_opening", rest_opening, "The tip's radius at rest, over the root's.")
          .at_least(0)
          .optional();
      schema.add("widest_opening", widest_opening, "The same, at the buttress.").positive();
      schema
          .add("bias", bias, "Pa",
               "The adverse pressure below which a shut valve opens, beside its recoil. One for "
               "all valves, or one for each.")
          .optional();
    }
  };

  Funnel(const Settings& settings, Setup& setup)
      : points_(setup.points()), midline_(setup.grid().midline()) {
    if (!setup.grid().axisymmetric) {
      setup.reject("type", "is for round geometry. In flat, use buttress and leaflet_contact.");
    }
    if (settings.rest_opening > settings.widest_opening) {
      setup.reject("rest_opening", "is more than widest_opening.");
    }
    if (settings.on.curves.empty()) {
      setup.reject("on", "has no curve.");
    }
    const std::vector<double> biases = for_each_valve(setup, "bias", settings.bias, settings.on);
    for (const Curve& leaflet : settings.on.curves) {
      const double root = std::abs(height(leaflet.points.front()));
      const double tip = std::abs(height(leaflet.points.back()));
      if (tip >= root) {
        setup.reject("on", "has a leaflet whose tip is no nearer the axis than its root.");
      }
      warn_of_hole(setup, leaflet.points.back(), 2 * tip, 2 * root);
      const double bias = biases[valve_of(leaflet, settings.on)];
      const double reach =
          std::abs(points_.start(leaflet.points[1]).x() - points_.start(leaflet.points[0]).x());
      biased_ |= bias != 0;
      for (const int k : std::span(leaflet.points).subspan(1)) {
        const int partner = partner_of(k, settings.wall, setup);
        const double along = (root - std::abs(height(k))) / (root - tip);
        const auto share = [&](double opening) {
          return (std::abs(height(k)) + along * std::max(opening * root - tip, 0.0)) /
                 std::abs(height(partner));
        };
        const double strip = std::numbers::pi * leaflet.spacing;
        slices_.push_back({k, partner, settings.stiffness * strip,
                           settings.recoil * strip * root / 2, share(0),
                           share(settings.rest_opening), share(settings.widest_opening),
                           bias * std::numbers::pi * reach});
      }
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for (const Slice& slice : slices_) {
      for (const auto& [axis, share, stiffness, stretch] : ties(slice, now)) {
        forces(axis, slice.point) -= stiffness * stretch;
        forces(axis, slice.partner) += share * stiffness * stretch;
      }
      if (biased_) {
        // As a pressure on the leaflet would. Against a stop, it leaves the wall unloaded.
        const double own = now.position(1, slice.point) - midline_;
        forces(1, slice.point) += slice.bias * own;
        forces(1, slice.partner) -=
            slice.bias * own * own / (now.position(1, slice.partner) - midline_);
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    if (biased_) {
      return std::nullopt;
    }
    double sum = 0;
    for (const Slice& slice : slices_) {
      for (const Tie& tie : ties(slice, now)) {
        sum += tie.stiffness * tie.stretch * tie.stretch / 2;
      }
    }
    return sum;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    for (const Slice& slice : slices_) {
      if (slice.point >= points_.active()) {
        continue;
      }
      Eigen::Matrix<double, 2, 3> moments = Eigen::Matrix<double, 2, 3>::Zero();
      for (const auto& [axis, share, stiffness, stretch] : ties(slice, now)) {
        moments.row(axis) += stiffness * Eigen::RowVector3d(1, -share, share * share);
      }
      matrix.push_back({slice.point, slice.point, moments.col(0).asDiagonal()});
      matrix.push_back({slice.point, slice.partner, moments.col(1).asDiagonal()});
      matrix.push_back({slice.partner, slice.point, moments.col(1).asDiagonal()});
      matrix.push_back({slice.partner, slice.partner, moments.col(2).asDiagonal()});
    }
    return true;
  }

  [[nodiscard]] bool is_internal() const override { return true; }

private:
  struct Slice {
    int point;
    int partner;    ///< On the wall.
    double stop;    ///< N/m
    double recoil;  ///< N/m
    double shut;    ///< These three are shares of the wall's radius.
    double rest;
    double open;
    double bias;  ///< N/m: times the radius, the outward force.
  };

  /// A spring on one coordinate of the point, less a share of its partner's.
  struct Tie {
    int axis;
    double share;
    double stiffness;  ///< N/m; 0 while it is slack.
    double stretch;    ///< m
  };

  [[nodiscard]] double height(int k) const { return points_.start(k).y() - midline_; }

  /// A hole as wide as two leaflets are thick is none. Any other needs cells.
  void warn_of_hole(const Setup& setup, int tip, double hole, double bore) const {
    const Grid& grid = setup.grid();
    if (hole < 0.018 * bore || hole > 4.5 * grid.y.spacing) {
      return;
    }
    const double sampson = std::pow(hole / 2, 3) / (3 * setup.fluid().viscosity) * 98.0665 * 3.6e12;
    setup.warn(
        {"unresolved_hole", points_.owner(tip),
         fmt::format("Shut, {} has a hole of {}, which is {:.2g} cells, so the kernel all but "
                     "seals it. By Sampson's law it "
                     "would leak {:.3g} µL/hr for each cmH2O.",
                     points_.owner(tip), grid.in_words(hole), hole / grid.y.spacing, sampson),
         "Keep its leaflets whole, and give that `hole` to a force of type `valve_leak`, as "
         "isolated.toml has."});
  }

  [[nodiscard]] int partner_of(int k, const Region& wall, const Setup& setup) const {
    const auto distance = [&](int other) {
      return height(other) / height(k) > 1
                 ? std::abs(points_.start(other).x() - points_.start(k).x())
                 : INFINITY;
    };
    const int nearest = std::ranges::min(wall.points, {}, distance);
    if (distance(nearest) > 2 * setup.grid().x.spacing) {
      setup.reject("wall", "does not surround the leaflet at " +
                               setup.grid().in_words(points_.start(k)) + ".");
    }
    return nearest;
  }

  [[nodiscard]] std::array<Tie, 3> ties(const Slice& slice, const Configuration& now) const {
    const double slid = (now.position(0, slice.point) - points_.start(slice.point).x()) -
                        (now.position(0, slice.partner) - points_.start(slice.partner).x());
    const double own = now.position(1, slice.point) - midline_;
    const double wall = now.position(1, slice.partner) - midline_;
    const double share = own / wall;
    const double limit = share < slice.shut ? slice.shut : slice.open;
    const bool stopped = share < slice.shut || share > slice.open;
    return {{{0, 1, slice.stop, slid},
             {1, slice.rest, slice.recoil, own - slice.rest * wall},
             {1, limit, stopped ? slice.stop : 0, own - limit * wall}}};
  }

  const Points& points_;
  double midline_;
  std::vector<Slice> slices_;
  bool biased_ = false;
};

}  // namespace chyle
