#pragma once

#include <chyle/sensors.hpp>

#include "outline.hpp"

namespace chyle {

/// Keeps the fluid from slipping along curves, through markers of its own about a cell apart.
///
/// A kernel rounds the kink that the velocity has at a wall. Where the flow on both sides comes to
/// rest at the curve, the kernel's mean of it is not zero, but its skin times the sum of the two
/// shear rates. The markers are given just that slip, so the wall has no thickness.
template <class Interface>
class Held : public Interface {
public:
  using Marker = Constraint::Marker;

  Held(const Region& on, Setup& setup)
      : points_(setup.points()), grid_(setup.grid()), held_(on.points) {
    const KernelSize kernel = kernel_size(setup.model());
    std::vector<bool> on_curve(points_.size());
    for (const Curve& curve : curves_within(on)) {
      warn_if_tiny(curve, setup);
      for (const Outline& outline : Outline::of(curve, points_, grid_)) {
        mark(outline, kernel, setup.fluid().viscosity);
      }
      for (const int k : curve.points) {
        on_curve[k] = true;
      }
    }
    for (const Triangle& triangle : on.triangles) {  // its outline holds a solid's inside
      for (const int k : triangle) {
        on_curve[k] = true;
      }
    }
    for (const int k : held_) {
      if (!on_curve[k] && k < points_.active()) {
        shares_.push_back({markers_.size(), k, 1});
        markers_.push_back({points_.start(k), Eigen::Matrix2d::Zero()});
      }
    }
    if (markers_.empty()) {
      setup.reject("on", "has no point that meets the fluid.");
    }
    require_unheld(setup);
    release_markers_on_edges(setup);
    reactions_ = &setup.keep("reactions", Vectors(Vectors::Zero(2, std::ssize(markers_))));
  }

  [[nodiscard]] const std::vector<int>& held() const override { return held_; }
  [[nodiscard]] const std::vector<Marker>& markers() const override { return markers_; }
  [[nodiscard]] Vectors& reactions() const override { return *reactions_; }

  /// An edge takes a part of the force of a marker beside it, which is left out.
  void add_forces(const Configuration& /*now*/, Vectors& forces) const override {
    if constexpr (moves) {
      const Eigen::Vector3d pose = this->pose();
      for (int m = 0; const Marker& marker : markers_) {
        places_.col(m++) =
            pose.head<2>() + rotation_by(pose[2]) * (marker.at - this->first_pivot());
      }
      to_fluid_ = fluid_shares_->at(places_);
    }
    for (const auto& [marker, point, weight] : shares_) {
      const auto m = static_cast<int>(marker);
      const Vector force = weight * reactions_->col(m).cwiseProduct(to_fluid_.col(m));
      forces.col(point) += force;
      if (grid_.mirrored) {
        forces.col(points_.image(point)) += Vector(force.x(), -force.y());
      }
    }
  }

private:
  static constexpr bool moves = std::is_base_of_v<MovingConstraint, Interface>;

  /// The part of a marker's force that a point shows.
  struct Share {
    std::size_t marker;
    int point;
    double weight;
  };

  /// A region's curves. One that has none, such as a vessel's stiff parts, has the stretches of its
  /// structure's curves that join its points.
  [[nodiscard]] std::vector<Curve> curves_within(const Region& region) const {
    const std::vector<Segment> segments = points_.segments_within(region);
    std::vector<Curve> curves = region.curves;
    for (const Segment& segment : std::span(segments).subspan(region.segments().size())) {
      if (!segment.shift.isZero(0)) {
        continue;
      }
      if (curves.size() == region.curves.size() || curves.back().points.back() != segment.from) {
        curves.push_back({{segment.from}, segment.spacing});
      }
      curves.back().points.push_back(segment.to);
    }
    return curves;
  }

  void warn_if_tiny(const Curve& curve, const Setup& setup) const {
    Vector low = points_.start(curve.points[0]);
    Vector high = low;
    for (const int k : curve.points) {
      low = low.cwiseMin(points_.start(k));
      high = high.cwiseMax(points_.start(k));
    }
    const double size = (high - low).maxCoeff();
    if (curve.closed && size < 4 * std::sqrt(grid_.cell_area())) {
      setup.warn(
          Warning{"small_body", points_.owner(curve.points[0]),
                  "This rigid body is " + grid_.in_words(size) +
                      " across, which is under four cells, so the grid cannot show its shape.",
                  "Use a finer grid."});
    }
  }

  void mark(const Outline& outline, const KernelSize& kernel, double viscosity) {
    const double cell = std::min(grid_.x.spacing, grid_.y.spacing);
    // In fours, so that a symmetric body has symmetric markers.
    const int group = outline.length() > 8 * cell ? 4 : 1;
    const int count = group * static_cast<int>(std::ceil(outline.length() / cell / group - 1e-9));
    const double spacing = outline.length() / count;
    for (int m = 0; m < count; ++m) {
      const double along = (m + 0.5) * spacing;
      // The points show its force as a hat that reaches its neighbours.
      for (int station = -7; station <= 7; ++station) {
        const Outline::Spot near = outline.at(along + station / 8.0 * spacing);
        const double weight = (8 - std::abs(station)) / 64.0;
        share(markers_.size(), near.from, weight * (1 - near.share));
        share(markers_.size(), near.to, weight * near.share);
      }
      const Vector at = outline.at(along).at;
      const Vector tangent = outline.tangent_at(along, spacing / 2);
      // On a mirror's midline, a marker has half of the force, and its image the rest.
      const int copies = grid_.mirrored && at.y() == grid_.midline() ? 2 : 1;
      const double depth = grid_.depth * std::max(grid_.weight(at.y()), 0.1 / grid_.y.cells);
      const double compliance =
          copies * kernel.skin_along(left_of(tangent)) / (viscosity * spacing * depth);
      markers_.push_back({at, compliance * tangent * tangent.transpose()});
    }
  }

  /// A marker on an edge moves no fluid, so it would push against an inflow without bound.
  void release_markers_on_edges(Setup& setup) {
    places_.resize(2, std::ssize(markers_));
    for (int m = 0; const Marker& marker : markers_) {
      places_.col(m++) = marker.at;
    }
    to_fluid_ = fluid_shares_.emplace(setup, static_cast<int>(markers_.size())).at(places_);
    if constexpr (!moves) {
      const double slack =
          10 / (setup.fluid().viscosity * grid_.depth);  // a marker's mobility is less
      for (int m = 0; Marker & marker : markers_) {
        marker.give.diagonal() +=
            slack * (to_fluid_.col(m++).array() < 0.02).cast<double>().matrix();
      }
      fluid_shares_.reset();
    }
  }

  void share(std::size_t marker, int point, double weight) {
    for (auto last = shares_.rbegin(); last != shares_.rend() && last->marker == marker; ++last) {
      if (last->point == point) {
        last->weight += weight;
        return;
      }
    }
    shares_.push_back({marker, point, weight});
  }

  /// A curve may start at a point of another structure, which it then holds too.
  void require_unheld(Setup& setup) {
    for (const Share& share : shares_) {
      held_.push_back(share.point);
      held_.push_back(points_.image(share.point));
    }
    std::ranges::sort(held_);
    held_.erase(std::unique(held_.begin(), held_.end()), held_.end());
    for (const auto& [law, other] : setup.model().all_of<Constraint>()) {
      if (std::ranges::any_of(other->held(),
                              [&](int k) { return std::ranges::binary_search(held_, k); })) {
        setup.reject("on", "has points that " + law->key + " holds already.");
      }
    }
  }

  const Points& points_;
  const Grid& grid_;
  std::vector<int> held_;
  std::vector<Share> shares_;  ///< In the order of the markers.
  std::vector<Marker> markers_;
  Vectors* reactions_ = nullptr;
  mutable std::optional<FluidShares> fluid_shares_;  ///< For a body that moves.
  mutable Vectors places_;                           ///< Of the markers.
  mutable Vectors to_fluid_;                         ///< The fluid's share of each marker's force.
};

class Rigid final : public Held<Constraint> {
public:
  struct Settings {
    Region on;

    void declare(Schema& schema) { schema.add("on", on, "The curves or points to hold."); }
  };

  Rigid(const Settings& settings, Setup& setup) : Held(settings.on, setup) {}
};

}  // namespace chyle
