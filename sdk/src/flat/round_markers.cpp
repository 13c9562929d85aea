#include <chyle/coupling.hpp>

#include "row_stencil.hpp"

namespace chyle {
namespace {

/// Cells. The flux is divided by the radius, so a point nearer the axis is read from here.
constexpr double least_radius = 0.02;

/// The coefficients of the splines of r u and r v, from the values on the grid. Lengths are in
/// cells, and node n is n cells from the axis.
///
/// The two are the derivatives of one spline of the stream function, so they have no divergence.
/// That spline lies s u / 2 too high, where s is its variance and u the axial velocity, and r v
/// would then not vanish on the axis. So each node gives up s / 2 of a mean of u beside it. The
/// means near the axis are those that leave exactly zero on it, and a uniform flow stays exact.
class FluxFilter {
public:
  explicit FluxFilter(const Kernel& spline) {
    const double first = spline.weight(1);
    const double second = spline.width > 4 ? spline.weight(2) : 0;
    variance_ = 2 * (first + 4 * second);
    lean_ = second * (3 - variance_) / (first * variance_);
  }

  /// What the coefficient at the radius `of` takes of the value at the radius `from`. Both are of
  /// cell centres, or both of nodes, and they are not negative.
  [[nodiscard]] double operator()(double of, double from) const {
    const double own = of == from ? of : 0;
    if (of != std::floor(of)) {
      return own - variance_ / 2 * (mean(of + 0.5, from) - mean(of - 0.5, from));
    }
    // Beside a node, r v adds to the divergence in one cell, and takes from it in the other.
    return from == 0 ? 0
                     : own - variance_ / 2 * from *
                                 (mean(of, from - 0.5) / (from - 0.5) -
                                  mean(of, from + 0.5) / (from + 0.5));
  }

private:
  /// The share of a cell in the mean beside a node.
  [[nodiscard]] double mean(double node, double cell) const {
    if (node == 1) {
      return cell == 0.5 ? 1 - lean_ : cell == 1.5 ? lean_ : 0;
    }
    return cell == std::abs(node - 0.5) ? 1 : 0;
  }

  double variance_;
  double lean_;
};

/// Wraps flat markers in a matrix along each column. Spreading takes its transpose, and divides by
/// each node's weight.
class RoundMarkers final : public Markers {
public:
  RoundMarkers(const Grid& grid, Team& team, std::unique_ptr<Markers> flat, int capacity,
               const RoundOptions& options)
      : grid_(grid),
        team_(team),
        flat_(std::move(flat)),
        by_flux_(options.spline.has_value()),
        reading_{RowStencil(grid, options.tuned), RowStencil(grid, options.tuned)},
        writing_(reading_),
        read_(grid),
        written_(grid),
        rows_(2, by_flux_ ? capacity : 0),
        factors_(rows_) {
    for (const int axis : {0, 1}) {
      const Location location = faces_across(axis);
      const int end = grid.y.cells + Grid::ghosts;
      for (int j = -Grid::ghosts; j < end; ++j) {
        for (int other = std::max(j - 1, -Grid::ghosts); other < std::min(j + 2, end); ++other) {
          const double value = options.spline
                                   ? entry(FluxFilter(*options.spline), location, j, other)
                                   : (j == other ? 1 : 0);
          // What is spread below the box is folded onto a row inside it.
          const double weight = grid.weight(location, other < 0 ? axis - 1 - other : other);
          reading_[axis].set(j, other - j, value);
          writing_[axis].set(other, j - other, weight > 0 ? value / weight : 0);
        }
      }
    }
  }

  void place(const Vectors& positions, int count) override {
    count_ = count;
    find_patch(positions.leftCols(count));
    if (!by_flux_) {
      flat_->place(positions, count);
      return;
    }
    const double midline = grid_.midline();
    const double h = grid_.y.spacing;
    for (int k = 0; k < count; ++k) {
      const double radius = (midline - positions(1, k)) / h;
      const double read_at = std::max(radius, least_radius);
      rows_.col(k) = Vector(positions(0, k), midline - read_at * h);
      factors_.col(k) = Vector(1, std::max(radius / read_at, -1.0)) / read_at;
    }
    flat_->place(rows_, count);
  }

  void spread(const Vectors& forces, VectorField& density) override {
    if (by_flux_) {
      rows_.leftCols(count_) = forces.leftCols(count_).cwiseProduct(factors_.leftCols(count_));
    }
    flat_->spread(by_flux_ ? rows_ : forces, written_);
    apply(writing_, written_, density, true);
    in_precision(grid_.precision, [&]<class Real>(Real) {
      for (const auto view : {written_.x.view<Real>(), written_.y.view<Real>()}) {
        for (int i = patch_.columns.begin; i < patch_.columns.end; ++i) {
          std::fill(&view(i, patch_.rows.begin), &view(i, patch_.rows.end), Real{0});
        }
      }
    });
  }

  void interpolate(const VectorField& velocity, Vectors& velocities) override {
    if (!by_flux_) {
      flat_->interpolate(velocity, velocities);
      return;
    }
    apply(reading_, velocity, read_, false);
    flat_->interpolate(read_, velocities);
    velocities.leftCols(count_).array() *= factors_.leftCols(count_).array();
  }

private:
  /// Past the axis, r u is odd and r v is even, while u is even and v is odd.
  [[nodiscard]] double entry(const FluxFilter& filter, Location location, int row,
                             int other) const {
    const double of = grid_.rows_from_midline(location, row);
    const double from = grid_.rows_from_midline(location, other);
    if (of * from < 0 || (of == 0 && from < 0)) {
      return 0;
    }
    return (of < 0 ? -1 : 1) * filter(std::abs(of), std::abs(from));
  }

  void apply(const std::array<RowStencil, 2>& stencils, const VectorField& in, VectorField& out,
             bool adds) const {
    const int first = patch_.columns.begin;
    team_.split(patch_.columns.end - first, [&](Range share) {
      const RowStencil::Patch part{{first + share.begin, first + share.end}, patch_.rows};
      stencils[0].apply(part, in.x, out.x, adds);
      stencils[1].apply(part, in.y, out.y, adds);
    });
  }

  /// Where points lie near an edge, or past it, it takes the whole length or height.
  void find_patch(const auto& positions) {
    const auto reached = [&](int axis) -> std::optional<Range> {
      const Axis& own = grid_.axis(axis);
      if (positions.cols() == 0 || !std::isfinite(positions.row(axis).sum())) {
        return std::nullopt;
      }
      const double low = (positions.row(axis).minCoeff() - own.origin) / own.spacing;
      const double high = (positions.row(axis).maxCoeff() - own.origin) / own.spacing;
      if (low < Grid::ghosts + 1 || high > own.cells + (axis == 0 ? -1 : 0.5)) {
        return std::nullopt;
      }
      return Range{static_cast<int>(low) - Grid::ghosts - 1,
                   std::min(static_cast<int>(high) + Grid::ghosts + 2, own.cells + Grid::ghosts)};
    };
    const int line = grid_.precision == Precision::single ? 16 : 8;
    const auto rows = reached(1);
    patch_.columns = reached(0).value_or(Range{-Grid::ghosts, grid_.x.cells + Grid::ghosts});
    patch_.rows = {
        rows ? rows->begin / line * line : 0,
        ((rows ? rows->end : grid_.y.cells + 2 * Grid::ghosts) + line - 1) / line * line};
  }

  Grid grid_;
  Team& team_;
  std::unique_ptr<Markers> flat_;
  bool by_flux_;
  std::array<RowStencil, 2> reading_;
  std::array<RowStencil, 2> writing_;
  RowStencil::Patch patch_{};  ///< All that the points reach.
  VectorField read_;
  VectorField written_;  ///< Zero between uses.
  Vectors rows_;         ///< Positions or forces, on their way to the flat markers.
  Vectors factors_;      ///< From the flux at each point to its velocity.
  int count_ = 0;
};

}  // namespace

std::unique_ptr<Markers> round_markers(const Grid& grid, Team& team, std::unique_ptr<Markers> flat,
                                       int capacity, const RoundOptions& options) {
  if (!grid.axisymmetric) {
    return flat;
  }
  return std::make_unique<RoundMarkers>(grid, team, std::move(flat), capacity, options);
}

}  // namespace chyle
