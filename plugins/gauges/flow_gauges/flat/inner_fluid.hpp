#pragma once

#include <chyle/curve_gauge.hpp>
#include <chyle/moments.hpp>
#include <chyle/sensors.hpp>

namespace chyle {

/// The fluid within a region's closed curves. It stands for the body itself, so the force and the
/// torque that it takes from the points are no part of the outer fluid's load.
class InnerFluid {
public:
  struct Load {
    Vector force = Vector::Zero();  ///< N
    double torque = 0;              ///< N m
  };

  InnerFluid(const Region& on, Setup& setup) : InnerFluid(setup, outer_rings(on, setup)) {}

  void evolve(double length) {
    const auto [momentum, spin] = momenta();
    momentum_.col(rate) = momentum_(0, known) * (momentum - momentum_.col(last)) / length;
    momentum_.col(last) = momentum;
    momentum_(0, known) = 1;
    spin_[rate] = spin_[known] * (spin - spin_[last]) / length;
    spin_[last] = spin;
    spin_[known] = 1;
  }

  /// Then its load depends on the pressure.
  [[nodiscard]] bool borders_on_edge() const {
    return std::ranges::any_of(rings_, [&](const Segment& one) { return lies_on_edge(one); });
  }

  /// m: the normals of its sides that lie on edges, times their lengths. A uniform pressure pushes
  /// the body this way, since no fluid pushes back there.
  [[nodiscard]] Vector footprint() const {
    Vector sum = Vector::Zero();
    for (const Segment& segment : rings_) {
      if (lies_on_edge(segment)) {
        sum -= left_of(segment.span(model_.state.position));
      }
    }
    return sum;
  }

  /// What the points exert on it: its gain in momentum, less the push of any edge that it lies on.
  [[nodiscard]] Load load(const Vector& centre) const {
    const Vectors& position = model_.state.position;
    const Vector gain = momentum_.col(rate);
    Load load{gain, rings_.empty() ? 0 : spin_[rate] + left_of(centroid() - centre).dot(gain)};
    const auto push_on = [&](const Vector& middle, const Vector& span, double pressure) {
      const Vector push = pressure * left_of(span) * grid_.depth * grid_.weight(middle.y());
      load.force -= push;
      load.torque -= left_of(middle - centre).dot(push);
    };
    // The kernel blurs the inner pressure past each end of the footprint. Its level is arbitrary,
    // and often far above the outer one, so all of it must count if it is to cancel.
    const auto push_past = [&](const Vector& end, const Vector& span, int way) {
      const Vector stride = span.normalized().cwiseProduct(cell()) / 2;
      const double outer = pressure_beside(end + way * 2 * blur * stride, span);
      for (int n = 0; n < 2 * blur; ++n) {
        const Vector middle = end + way * (n + 0.5) * stride;
        push_on(middle, stride, pressure_beside(middle, span) - outer);
      }
    };
    for (const auto& [own, next] : corners_) {
      const Vector span = own.span(position);
      const Vector middle = position.col(own.from) + span / 2;
      const bool on_edge = lies_on_edge(own);
      if (on_edge) {
        push_on(middle, span, pressure_beside(middle, span));
      }
      if (on_edge != lies_on_edge(next)) {
        push_past(position.col(next.from), on_edge ? span : next.span(position), on_edge ? 1 : -1);
      }
    }
    return load;
  }

private:
  static constexpr int blur = 4;  ///< Cells: the reach of the widest kernel, and one to read in.

  enum Column : std::uint8_t { last, rate, known };

  InnerFluid(Setup& setup, const Region& rings)
      : model_(setup.model()),
        grid_(setup.grid()),
        rings_(rings.segments()),
        corners_(rings.corners()),
        momentum_(setup.keep("inside", Vectors(Vectors::Zero(2, 3)))),
        spin_(setup.keep_numbers("inner_spin", 3)) {
    if (!rings_.empty() && !grid_.mirrored) {
      sums_.setZero(grid_.y.cells + 3, grid_.x.cells + 2);
    }
  }

  /// The closed curves that no other surrounds, anticlockwise. An outer curve has a hole's fluid
  /// too.
  static Region outer_rings(const Region& on, const Setup& setup) {
    std::vector<Curve> curves;
    std::ranges::copy_if(on.curves, std::back_inserter(curves), encloses);
    std::vector<Body> insides;
    insides.reserve(curves.size());
    for (const Curve& curve : curves) {
      insides.emplace_back(setup.points(), setup.grid(),
                           Region{.points = curve.points, .curves = {curve}});
    }
    Region rings;
    for (std::size_t n = 0; Curve & curve : curves) {
      const Body* own = &insides[n++];
      const auto surrounds = [&](const Body& other) {
        return &other != own && std::ranges::all_of(curve.points, [&](int k) {
          return other.holds(setup.points().start(k));
        });
      };
      if (is_clockwise(setup.points(), curve)) {
        std::ranges::reverse(curve.points);
      }
      if (std::ranges::none_of(insides, surrounds)) {
        rings.curves.push_back(curve);
      }
    }
    return rings;
  }

  [[nodiscard]] Vector cell() const { return {grid_.x.spacing, grid_.y.spacing}; }

  /// Whether a segment runs along an edge that fluid cannot cross freely.
  [[nodiscard]] bool lies_on_edge(const Segment& segment) const {
    const Vector span = segment.span(model_.state.position);
    const Vector middle = model_.state.position.col(segment.from) + span / 2;
    return std::ranges::any_of(box_sides, [&](BoxSide side) {
      const Axis& axis = grid_.axis(side.axis);
      const double edge = axis.origin + side.end * axis.length();
      const double off = std::abs(grid_.folded(middle)[side.axis] - edge);
      return axis.prescribed(side.end) && !(grid_.mirrored && side.index() == 3) &&
             off + std::abs(span[side.axis]) / 2 < 0.02 * axis.spacing &&
             std::abs(span[side.axis]) < 0.02 * std::abs(span[side.along()]);
    });
  }

  /// In the first cell to the left of a place on an edge, along which `span` runs.
  [[nodiscard]] double pressure_beside(const Vector& place, const Vector& span) const {
    Vector at = grid_.folded(place + left_of(span).normalized().cwiseProduct(cell()) / 2);
    for (const int n : {0, 1}) {
      if (const Axis& axis = grid_.axis(n); !axis.periodic()) {
        at[n] = std::clamp(at[n], axis.origin, axis.end());
      }
    }
    return cubic_at(model_.state.pressure, at);
  }

  [[nodiscard]] Vector centroid() const {
    const Vectors& position = model_.state.position;
    const Vector origin = position.col(rings_.front().from);
    Vector moment = Vector::Zero();
    double twice_area = 0;
    for (const Segment& segment : rings_) {
      const Vector from = position.col(segment.from) - origin;
      const Vector to = position.col(segment.to) - origin;
      twice_area += left_of(from).dot(to);
      moment += left_of(from).dot(to) * (from + to) / 3;
    }
    return twice_area > 0 ? Vector(origin + moment / twice_area) : origin;
  }

  /// kg m/s, and kg m^2/s about the centroid. The integral of an incompressible flow u is that of
  /// x (u . n) round its boundary.
  [[nodiscard]] std::pair<Vector, double> momenta() const {
    const Vectors& position = model_.state.position;
    const Vectors& velocity = model_.state.point_velocity;
    const auto moves = [&](const Segment& segment) {
      return !velocity.col(segment.from).isZero(0);
    };
    // The fluid goes on spinning in a body that pauses.
    if (spin_[last] == 0 && std::ranges::none_of(rings_, moves)) {
      return {Vector::Zero(), 0};
    }
    const Vector centre = centroid();
    Vector momentum = Vector::Zero();
    for (const Segment& segment : rings_) {
      const Vector span = segment.span(position);
      const Vector middle = position.col(segment.from) + span / 2;
      const Vector speed = (velocity.col(segment.from) + velocity.col(segment.to)) / 2;
      momentum -= (middle - centre) * left_of(span).dot(speed) * grid_.weight(middle.y());
    }
    const double density = model_.fluid.density * grid_.depth;
    return {density * momentum, grid_.mirrored ? 0 : density * spin_about(centre)};
  }

  /// The integral of f = (x - centre) x u within the rings. By Green's theorem it is minus that of
  /// F dx round them, where F sums f up each column of cells.
  [[nodiscard]] double spin_about(const Vector& centre) const {
    const Vectors& position = model_.state.position;
    const Vector origin(grid_.x.origin, grid_.y.origin);
    const auto in_cells = [&](int k) {
      return Vector((position.col(k) - origin).cwiseQuotient(cell()));
    };
    Vector low = in_cells(rings_.front().from);
    Vector high = low;
    Vector drift = Vector::Zero();  // adds nothing about the centroid, but for noise
    for (const Segment& segment : rings_) {
      low = low.cwiseMin(in_cells(segment.from));
      high = high.cwiseMax(in_cells(segment.from));
      drift += model_.state.point_velocity.col(segment.from) / static_cast<double>(rings_.size());
    }
    low = low.array().floor();
    const Vector size = (high - low).array().floor() + 1;
    if (!(size.x() <= sums_.cols() && size.y() < sums_.rows() && low.cwiseAbs().sum() < 1e9)) {
      return 0;  // a step has blown up, or the rings overlap their own periodic images
    }
    sum_columns(low.cast<int>(), size.cast<int>(), centre, drift);
    double integral = 0;
    for (const Segment& segment : rings_) {
      const Vector from = in_cells(segment.from) - low;
      const Vector to = in_cells(segment.to) - low;
      const auto [left, right] = std::minmax(from.x(), to.x());
      for (int i = static_cast<int>(left); i < right && left < right; ++i) {
        const double begin = std::max<double>(left, i);
        const double end = std::min<double>(right, i + 1);
        const double y =
            std::lerp(from.y(), to.y(), ((begin + end) / 2 - from.x()) / (to.x() - from.x()));
        const int j = std::clamp(static_cast<int>(y), 0, static_cast<int>(size.y()) - 1);
        integral += std::copysign(end - begin, from.x() - to.x()) *
                    std::lerp(sums_(j, i), sums_(j + 1, i), y - j);
      }
    }
    return integral * grid_.cell_area();
  }

  void sum_columns(const Eigen::Vector2i& first, const Eigen::Vector2i& size, const Vector& centre,
                   const Vector& drift) const {
    const auto on_grid = [](int n, const Axis& axis) {
      return axis.periodic() ? (n % axis.cells + axis.cells) % axis.cells
                             : std::clamp(n, 0, axis.cells - 1);
    };
    const auto& [u, v] = model_.state.velocity;
    for (int a = 0; a < size.x(); ++a) {
      const int i = on_grid(first.x() + a, grid_.x);
      for (int b = 0; b < size.y(); ++b) {
        const int j = on_grid(first.y() + b, grid_.y);
        const Vector arm = grid_.position(Location::centre, first.x() + a, first.y() + b) - centre;
        const Vector speed((u(i, j) + u(i + 1, j)) / 2, (v(i, j) + v(i, j + 1)) / 2);
        sums_(b + 1, a) = sums_(b, a) + left_of(arm).dot(speed - drift);
      }
    }
  }

  const Model& model_;
  const Grid& grid_;
  std::vector<Segment> rings_;
  std::vector<Corner> corners_;  ///< Each of those segments, with the next in its ring.
  // After the last step: each one's value, its rate, and whether it is known.
  Vectors& momentum_;
  std::vector<double>& spin_;
  mutable Eigen::ArrayXXd sums_;  ///< F at the cells' bottoms, in the box round the rings.
};

}  // namespace chyle
