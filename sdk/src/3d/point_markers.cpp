#include "point_markers.hpp"

#include <Eigen/SparseCholesky>
#include <chyle/folding.hpp>
#include <chyle/sensors.hpp>
#include <chyle/triangulation.hpp>
#include <numeric>

namespace CHYLE_SPACE {
namespace {

/// Of the small triangles that sides in so many parts make, as shares of the three corners.
std::vector<Vector> middles(int parts) {
  std::vector<Vector> all;
  for (int i = 0; i < parts; ++i) {
    for (int j = 0; i + j < parts; ++j) {
      const Vector corner(parts - i - j, i, j);
      all.emplace_back((corner + Vector(-2, 1, 1) / 3) / parts);
      if (i + j + 1 < parts) {
        all.emplace_back((corner + Vector(-4, 2, 2) / 3) / parts);
      }
    }
  }
  return all;
}

/// 1 for a place that the grid covers, 0 beyond a mirror, and a half for each mirror that it is on.
double share_before_mirrors(const Grid& grid, const Vector& at) {
  const Vector beyond = grid.in_cells(at - grid.middle());
  double share = 1;
  for (const int axis : axes) {
    share *= !grid.mirrors(axis) || beyond[axis] < -1e-6 ? 1 : beyond[axis] < 1e-6 ? 0.5 : 0;
  }
  return share;
}

/// A surface's velocity is the best fit, linear on each triangle, to the fluid's at quadrature
/// points. With P for the linear interpolation to those, and W for their areas:
///
///     U = M^-1 P^T W u,     f = W P M^-1 F,     M = P^T W P
///
/// So the two are adjoint, and any linear flow is followed exactly, however coarse the mesh.
class SurfaceMarkers final : public Markers {
public:
  SurfaceMarkers(Model& model, const std::vector<int>& points, std::vector<Triangle> triangles)
      : surface_(std::move(triangles), model),
        folding_(model.points),
        rows_(model.points.size(), -1) {
    number_nodes();
    std::ranges::copy_if(points, std::back_inserter(loose_),
                         [&](int k) { return rows_[k] < 0 && k < model.points.active(); });
    std::vector<Eigen::Triplet<double>> mass;
    Vectors starts(3, model.points.size());
    for (int k = 0; k < model.points.size(); ++k) {
      starts.col(k) = model.points.start(k);
    }
    for (const Triangle& corners : surface_.triangles()) {
      const Matrix own = add_samples(model.grid, starts, corners);
      for (int n = 0; n < 9; ++n) {
        mass.emplace_back(rows_[corners[n / 3]], rows_[corners[n % 3]], own(n));
      }
    }
    require_symmetry(model, mass);
    if (!mass.empty()) {
      factorise(mass);
    }
    const auto count = static_cast<int>(loose_.size() + samples_.size());
    places_ = values_ = Vectors::Zero(3, count);
    inner_ = model.only(Kind::coupling).as<Coupling>().make_markers(count);
  }

  void place(const Vectors& positions, int /*count*/) override {
    int n = 0;
    for (const int k : loose_) {
      places_.col(n++) = positions.col(k);
    }
    for (const auto& [corners, samples] : patches_) {
      const Vector first = positions.col(corners[0]);
      const Triangulation::Sides sides = surface_.sides(positions, corners);
      for (const Sample& sample : samples_of(samples)) {
        places_.col(n++) = first + sides * sample.shares.tail<2>();
      }
    }
    inner_->place(places_, n);
  }

  void spread(const Vectors& forces, VectorField& density) override {
    for (const int k : nodes_) {
      const auto [original, signs, copies] = folding_[k];
      nodal_[rows_[k]] = copies * signs.cwiseProduct(forces.col(original));
    }
    solve();
    int n = 0;
    for (const int k : loose_) {
      values_.col(n++) = forces.col(k);
    }
    for (const auto& [corners, samples] : patches_) {
      Matrix loads;
      loads << nodal_[rows_[corners[0]]], nodal_[rows_[corners[1]]], nodal_[rows_[corners[2]]];
      for (const Sample& sample : samples_of(samples)) {
        values_.col(n++) = loads * (sample.area * sample.shares);
      }
    }
    inner_->spread(values_, density);
  }

  void interpolate(const VectorField& velocity, Vectors& velocities) override {
    inner_->interpolate(velocity, values_);
    int n = 0;
    for (const int k : loose_) {
      velocities.col(k) = values_.col(n++);
    }
    std::ranges::fill(nodal_, Vector::Zero().eval());
    for (const auto& [corners, samples] : patches_) {
      Matrix sums = Matrix::Zero();
      for (const Sample& sample : samples_of(samples)) {
        sums += Vector(values_.col(n++)) * (sample.area * sample.shares).transpose();
      }
      for (const int corner : {0, 1, 2}) {
        const auto [original, signs, copies] = folding_[corners[corner]];
        nodal_[rows_[original]] += copies * signs.cwiseProduct(sums.col(corner));
      }
    }
    for (const int k : nodes_) {
      const Folding::Fold fold = folding_[k];
      nodal_[rows_[k]] = fold.signs.cwiseProduct(nodal_[rows_[fold.original]]);
    }
    solve();
    for (const int k : nodes_) {
      velocities.col(k) = nodal_[rows_[k]];
    }
  }

private:
  struct Sample {
    Vector shares;  ///< Of the triangle's corners.
    double area;    ///< m^2, at the start.
  };

  struct Patch {
    Triangle corners;
    Range samples;
  };

  [[nodiscard]] std::span<const Sample> samples_of(Range range) const {
    return std::span(samples_).subspan(range.begin, range.end - range.begin);
  }

  void number_nodes() {
    for (const Triangle& corners : surface_.triangles()) {
      for (const int k : corners) {
        rows_[k] = 0;
      }
    }
    for (int k = 0; k < std::ssize(rows_); ++k) {
      if (rows_[k] == 0) {
        rows_[k] = static_cast<int>(nodes_.size());
        nodes_.push_back(k);
      }
    }
    nodal_.resize(nodes_.size());
  }

  /// Keeps those that are not beyond a mirror. Returns the triangle's part of M.
  Matrix add_samples(const Grid& grid, const Vectors& starts, const Triangle& corners) {
    const Triangulation::Sides sides = surface_.sides(starts, corners);
    const int parts = Triangulation::divisions(sides, grid);
    const double area = Triangulation::area_of(sides).norm() / (parts * parts);
    const auto first = static_cast<int>(samples_.size());
    Matrix mass = Matrix::Zero();
    for (const Vector& shares : middles(parts)) {
      mass += area * shares * shares.transpose();
      const Vector at = starts.col(corners[0]) + sides * shares.tail<2>();
      if (const double kept = area * share_before_mirrors(grid, at); kept > 0) {
        samples_.push_back({shares, kept});
      }
    }
    if (std::ssize(samples_) > first) {
      patches_.push_back({corners, {first, static_cast<int>(samples_.size())}});
    }
    return mass;
  }

  /// Points may mirror each other though their triangles do not.
  void require_symmetry(const Model& model, const std::vector<Eigen::Triplet<double>>& mass) const {
    std::vector<double> areas(nodes_.size());
    for (const Eigen::Triplet<double>& entry : mass) {
      areas[entry.row()] += entry.value();
    }
    for (const int k : nodes_) {
      const int row = rows_[folding_[k].original];
      if (row < 0 || std::abs(areas[row] / areas[rows_[k]] - 1) > 1e-5) {
        throw InputError("The triangles of " + model.points.owner(k) + " are not symmetric, near " +
                         model.grid.in_words(model.points.start(k)) + ". " +
                         model.grid.symmetry_advice());
      }
    }
  }

  void factorise(const std::vector<Eigen::Triplet<double>>& entries) {
    Eigen::SparseMatrix<double> mass(std::ssize(nodes_), std::ssize(nodes_));
    mass.setFromTriplets(entries.begin(), entries.end());
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factor(mass);
    if (factor.info() != Eigen::Success) {
      throw InputError("A surface has a point whose triangles have no area.");
    }
    lower_ = factor.matrixL().nestedExpression();
    pivots_ = factor.vectorD().cwiseInverse();
    for (const int k : nodes_) {
      rows_[k] = factor.permutationP().indices()[rows_[k]];
    }
  }

  /// nodal = M^-1 nodal, with the three components in one sweep.
  void solve() {
    using Entries = Eigen::SparseMatrix<double>::InnerIterator;
    for (Eigen::Index column = 0; column < lower_.cols(); ++column) {
      const Vector known = nodal_[column];
      for (Entries entry(lower_, column); entry; ++entry) {
        nodal_[entry.row()] -= entry.value() * known;
      }
    }
    for (Eigen::Index column = lower_.cols() - 1; column >= 0; --column) {
      Vector sum = pivots_[column] * nodal_[column];
      for (Entries entry(lower_, column); entry; ++entry) {
        sum -= entry.value() * nodal_[entry.row()];
      }
      nodal_[column] = sum;
    }
  }

  Triangulation surface_;
  Folding folding_;
  std::vector<int> rows_;   ///< Of each point in the factor of M, or -1.
  std::vector<int> nodes_;  ///< The points of surfaces, with their images.
  std::vector<int> loose_;  ///< The other active points, which come first among the markers.
  std::vector<Sample> samples_;
  std::vector<Patch> patches_;
  Eigen::SparseMatrix<double> lower_;  ///< L, without its diagonal.
  Eigen::VectorXd pivots_;             ///< The inverses of D.
  std::vector<Vector> nodal_;
  Vectors places_;
  Vectors values_;
  std::unique_ptr<Markers> inner_;
};

}  // namespace

std::unique_ptr<Markers> surface_markers(Model& model, const std::vector<int>& points,
                                         std::vector<Triangle> triangles) {
  return std::make_unique<SurfaceMarkers>(model, points, std::move(triangles));
}

std::unique_ptr<Markers> point_markers(Model& model) {
  std::vector<Triangle> triangles = all_triangles(model.points);
  const std::vector<bool> held = held_points(model);
  std::erase_if(triangles,
                [&](const Triangle& one) { return held[one[0]] && held[one[1]] && held[one[2]]; });
  if (!triangles.empty()) {
    std::vector<int> points(model.points.active());
    std::iota(points.begin(), points.end(), 0);
    return surface_markers(model, points, std::move(triangles));
  }
  return model.only(Kind::coupling).as<Coupling>().make_markers(model.points.active());
}

}  // namespace CHYLE_SPACE
