#pragma once

#include <chyle/setup.hpp>
#include <numbers>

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
    for (const Curve& leaflet : settings.on.curves) {
      const double root = std::abs(height(leaflet.points.front()));
      const double tip = std::abs(height(leaflet.points.back()));
      if (tip >= root) {
        setup.reject("on", "has a leaflet whose tip is no nearer the axis than its root.");
      }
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
                           share(settings.rest_opening), share(settings.widest_opening)});
      }
    }
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    for (const Slice& slice : slices_) {
      for (const auto& [axis, share, stiffness, stretch] : ties(slice, now)) {
        forces(axis, slice.point) -= stiffness * stretch;
        forces(axis, slice.partner) += share * stiffness * stretch;
      }
    }
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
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
  };

  /// A spring on one coordinate of the point, less a share of its partner's.
  struct Tie {
    int axis;
    double share;
    double stiffness;  ///< N/m; 0 while it is slack.
    double stretch;    ///< m
  };

  [[nodiscard]] double height(int k) const { return points_.start(k).y() - midline_; }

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
};

}  // namespace chyle
