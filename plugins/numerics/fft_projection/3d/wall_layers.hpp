#pragma once

#include <chyle/fluid_solver.hpp>
#include <numeric>
#include <utility>

#include "box_transform.hpp"

namespace chyle {

/// The friction of walls and velocity edges, in the modes of the layers beside them.
///
/// A wall is a mirror with the force 2 (given - u) / h^2 on that layer. With W for reading the
/// layers and G for the solve without friction, the forces f therefore obey
///
///     (h^2 / 2 + W G W^T) f = given - W G force
///
/// That is symmetric and positive. For one axis's walls it is a 2 x 2 block for each mode and
/// channel. With more, those blocks precondition conjugate gradients, whose product is one pass
/// over the modes, with no transform and no field in memory.
template <class Real>
class WallLayers {
public:
  WallLayers(const Grid& grid, Team& team, BoxTransform<Real>& transform)
      : grid_(grid),
        team_(team),
        transform_(transform),
        tables_(transform.tables),
        sums_(team.size()) {
    std::int64_t staged = 0;
    for (const int axis : axes) {
      layout.widths[axis] = tables_[layout.lane_axes[axis]].padded;
      layout.rows[axis] = tables_[layout.row_axes[axis]].count;
      layout.starts[axis + 1] = layout.at(axis, tables_[axis].channels, 0, 0);
      axes_with_walls_ += tables_[axis].channels > 0 ? 1 : 0;
      const auto values = std::int64_t{layout.widths[axis] + 1} * staging_stride(axis);
      staged = std::max(staged, tables_[axis].channels > 0 ? values : 0);
      for (int row = 0; row < tables_[axis].channels * layout.rows[axis]; ++row) {
        rows_.push_back({axis, row / layout.rows[axis], row % layout.rows[axis]});
      }
    }
    sources = blocks_ = zeros();
    staging_ = Aligned<Real>::Zero(staged);
    if (axes_with_walls_ > 1) {
      residual_ = direction_ = product_ = zeros();
    }
    others_.resize(team.size() - 1, zeros());
  }

  [[nodiscard]] bool any() const { return axes_with_walls_ > 0; }
  [[nodiscard]] Aligned<Real> zeros() const { return Aligned<Real>::Zero(layout.starts.back()); }

  /// Sets `slip` to minus the edges' velocities along themselves, and `sources` to what their flows
  /// add to the cells beside them. Returns whether any has a flow.
  bool take_edges(const StokesProblem& problem, Aligned<Real>& slip) {
    bool flows = false;
    for (const int axis : axes) {
      const std::array components{layout.lane_axes[axis], layout.row_axes[axis], axis};
      for (int channel = 0; channel < tables_[axis].channels; ++channel) {
        for (const int part : {0, 1, 2}) {
          const int component = components[part];
          Aligned<Real>& to = part < 2 ? slip : sources;
          const Rows<Real> modes{&to[layout.at(axis, channel, part % 2, 0)],
                                 2 * layout.widths[axis]};
          if (stage(problem, axis, channel, component)) {
            transform_.plane_to_modes(components[0], components[1], component,
                                      {staging_.data(), staging_stride(axis)}, -1, modes, 0);
            flows = flows || part == 2;
            continue;
          }
          for (int row = 0; row < layout.rows[axis]; ++row) {
            std::fill_n(modes[row], layout.widths[axis], Real{0});
          }
        }
      }
    }
    return flows;
  }

  /// Where a member adds the slip of z's walls. collect() brings those together.
  [[nodiscard]] Real* slip_z(Aligned<Real>& slip, int member) {
    return member == 0 ? slip.data() : others_[member - 1].data();
  }

  void collect(Aligned<Real>& slip) {
    const auto count = static_cast<int>(layout.starts[3] - layout.starts[2]);
    if (count > 0 && !others_.empty()) {
      team_.split(count, [&](Range share) {
        for (Aligned<Real>& other : others_) {
          auto own = other.segment(layout.starts[2] + share.begin, share.end - share.begin);
          slip.segment(layout.starts[2] + share.begin, own.size()) += own;
          own.setZero();
        }
      });
    }
  }

  /// Inverts the blocks. With t for the wavenumbers along the wall, each becomes a + b t t^T.
  void set_ratio(Real ratio) {
    ratio_ = ratio;
    sum_over_rows([&](const Row& row) {
      const AxisTables<Real>& across = tables_[row.axis];
      const auto along = tables_[layout.lane_axes[row.axis]].squares +
                         std::max(tables_[layout.row_axes[row.axis]].squares[row.number],
                                  static_cast<Real>(1e-22));
      auto transverse = part(blocks_, row, 0).setConstant(compliance(row));
      auto longitudinal = part(blocks_, row, 1).setConstant(compliance(row));
      for (int slot = 0; slot < across.count; ++slot) {
        if (across.channel(slot) == row.channel) {
          const Real weight = across.weights[slot] * across.weights[slot];
          const auto squared = along + across.squares[slot];
          transverse += weight / (ratio + squared);
          longitudinal += weight * across.squares[slot] / (squared * (ratio + squared));
        }
      }
      transverse = transverse.inverse();
      longitudinal = (longitudinal.inverse() - transverse) / along;
      return 0.0;
    });
  }

  /// Sets the friction that removes a slip.
  void solve(const Aligned<Real>& slip, Aligned<Real>& friction) {
    if (axes_with_walls_ <= 1) {
      sum_over_rows([&](const Row& row) { return precondition(row, slip, -1, friction); });
      return;
    }
    double power = sum_over_rows([&](const Row& row) {
      both(friction, row).setZero();
      both(direction_, row).setZero();
      both(residual_, row) = -both(slip, row);
      return precondition(row, residual_, 1, product_);
    });
    const double goal = tolerance * tolerance * power;
    double carried = 0;
    for (int passes = 0; power > goal && passes < most_passes; ++passes) {
      sum_over_rows([&](const Row& row) {  // `product_` holds the preconditioned residual
        both(direction_, row) =
            both(product_, row) + static_cast<Real>(carried) * both(direction_, row);
        both(product_, row) = compliance(row) * both(direction_, row);
        return 0.0;
      });
      team_.run([&](int member) {
        const Range share = team_.share(tables_[2].count, member);
        for (int mz = share.begin; mz < share.end; ++mz) {
          transform_.loops.solve({.tables = tables_,
                                  .layout = layout,
                                  .ratio = ratio_,
                                  .along_z = mz,
                                  .along_x = {0, tables_[0].count},
                                  .friction = direction_.data(),
                                  .slip = product_.data(),
                                  .slip_z = slip_z(product_, member)});
        }
      });
      collect(product_);
      const auto length = static_cast<Real>(power / dot(direction_, product_));
      const double next = sum_over_rows([&](const Row& row) {
        both(friction, row) += length * both(direction_, row);
        both(residual_, row) -= length * both(product_, row);
        return precondition(row, residual_, 1, product_);
      });
      carried = next / std::exchange(power, next);
    }
  }

  [[nodiscard]] double dot(const Aligned<Real>& a, const Aligned<Real>& b) {
    return sum_over_rows([&](const Row& row) {
      return (both(a, row).template cast<double>() * both(b, row).template cast<double>()).sum();
    });
  }

  LayerLayout layout;
  Aligned<Real> sources;  ///< In each layer's first part.

private:
  static constexpr double tolerance = sizeof(Real) == 4 ? 1e-6 : 1e-12;
  static constexpr int most_passes =
      500;  // it takes under a hundred, or else the force is not finite

  struct Row {
    int axis;
    int channel;
    int number;
  };

  [[nodiscard]] auto part(auto& layers, const Row& row, int which) const {
    return layers.segment(layout.at(row.axis, row.channel, which, row.number),
                          layout.widths[row.axis]);
  }
  [[nodiscard]] auto both(auto& layers, const Row& row) const {
    return layers.segment(layout.at(row.axis, row.channel, 0, row.number),
                          2 * layout.widths[row.axis]);
  }
  [[nodiscard]] Real compliance(const Row& row) const {
    return static_cast<Real>(std::pow(grid_.axis(row.axis).spacing / transform_.cell(), 2) / 2);
  }
  [[nodiscard]] std::ptrdiff_t staging_stride(int axis) const {
    return round_up(grid_.axis(layout.row_axes[axis]).cells + 1, 32);
  }

  template <class Body>
  double sum_over_rows(const Body& body) {
    team_.run([&](int member) {
      const Range share = team_.share(static_cast<int>(rows_.size()), member);
      double sum = 0;
      for (int n = share.begin; n < share.end; ++n) {
        sum += body(rows_[n]);
      }
      sums_[member] = sum;
    });
    return std::accumulate(sums_.begin(), sums_.end(), 0.0);
  }

  /// to = sign * blocks * from. Returns their product.
  double precondition(const Row& row, const Aligned<Real>& from, Real sign,
                      Aligned<Real>& to) const {
    const Aligned<Real>& along_lanes = tables_[layout.lane_axes[row.axis]].wavenumbers;
    const Real along_rows = tables_[layout.row_axes[row.axis]].wavenumbers[row.number];
    const std::array given{part(from, row, 0), part(from, row, 1)};
    auto second = part(to, row, 1);
    second = part(blocks_, row, 1) * (along_lanes * given[0] + along_rows * given[1]);
    part(to, row, 0) = sign * (part(blocks_, row, 0) * given[0] + along_lanes * second);
    second = sign * (part(blocks_, row, 0) * given[1] + along_rows * second);
    return (both(from, row).template cast<double>() * both(to, row).template cast<double>()).sum();
  }

  /// Lays out one channel of what an axis's sides give of a component: the velocity, or for the
  /// normal one its divergence, negated. Returns whether any of it is not zero.
  bool stage(const StokesProblem& problem, int axis, int channel, int component) {
    bool any = false;
    for (const BoxSide side : {BoxSide{axis, 0}, BoxSide{axis, 1}}) {
      const bool normal = component == axis;
      const double sliding = normal || problem.linear_part() ? 0 : grid_.sliding(side, component);
      if (!problem.moves(side) && sliding == 0) {
        continue;
      }
      if (!std::exchange(any, true)) {
        staging_.setZero();
      }
      const double factor =
          (channel == 1 && side.end == 1 ? -1 : 1) / std::sqrt(tables_[axis].channels) *
          (normal ? side.outward() * transform_.cell() / grid_.axis(axis).spacing : 1);
      const IndexBlock layer =
          normal ? layer_beside(grid_, side) : tangential_layer(grid_, side, component);
      const double* given =
          !problem.moves(side) ? nullptr
          : normal             ? problem.edges[side.index()].normal.data()
                               : &problem.edges[side.index()]
                          .tangential[tangential_number(grid_, side, component, layer.begin)];
      const Rows<Real> staged{staging_.data(), staging_stride(axis)};
      layer.for_each([&](const Index& at) {
        staged[at[layout.lane_axes[axis]]][at[layout.row_axes[axis]]] +=
            static_cast<Real>(factor * (given != nullptr ? *given++ : sliding));
      });
    }
    return any;
  }

  Grid grid_;
  Team& team_;
  BoxTransform<Real>& transform_;
  const std::array<AxisTables<Real>, 3>& tables_;
  int axes_with_walls_ = 0;
  Real ratio_ = 0;
  std::vector<Row> rows_;
  std::vector<double> sums_;  ///< For each member.
  Aligned<Real> staging_;
  Aligned<Real> blocks_;  ///< a and b, as the two parts.
  Aligned<Real> residual_;
  Aligned<Real> direction_;
  Aligned<Real> product_;
  std::vector<Aligned<Real>> others_;  ///< For each member but the first; zero between uses.
};

}  // namespace chyle
