#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <chyle/3d/closest_point.hpp>
#include <chyle/bins.hpp>
#include <span>

namespace chyle {

/// For each active point of a surface, the triangles that it may touch. The lists have a margin,
/// and are made anew once a point has used half of that (Verlet's lists).
class NearTriangles {
public:
  struct Candidate {
    int triangle;
    /// m. What starts near is not pushed apart: a body's own triangles may come to half of their
    /// first distance, and others to all of it.
    double gap;
    bool may_cross;  ///< False for the point's neighbours within its own sheet.
  };

  /// They have all that are within `reach`, or for a neighbour within its gap.
  NearTriangles(const Triangulation& surface, const Model& model, double gap, double reach)
      : surface_(surface),
        grid_(model.grid),
        gap_(gap),
        reach_(reach),
        margin_(grid_.spacings().maxCoeff()),
        sheets_(surface.sheets()),
        sheet_at_(model.points.size(), -1),
        starts_(3, model.points.size()),
        listed_at_(Vectors::Constant(3, model.points.size(), INFINITY)),
        middles_(surface.triangles().size()),
        radii_(middles_.size()),
        bins_(grid_, static_cast<int>(middles_.size())) {
    boost::disjoint_sets_with_storage<> bodies(model.points.size());
    for (std::size_t n = 0; const Triangle& corners : surface.triangles()) {
      for (const int k : corners) {
        sheet_at_[k] = sheets_[n];
        bodies.union_set(k, corners[0]);
      }
      ++n;
    }
    for (int k = 0; k < model.points.size(); ++k) {
      starts_.col(k) = model.points.start(k);
      bodies_.push_back(bodies.find_set(k));
      if (sheet_at_[k] >= 0 && k < model.points.active()) {
        points_.push_back(k);
      }
    }
    for (const Triangle& corners : surface.triangles()) {
      widest_ = std::max(widest_, 2 * surface.sides(starts_, corners).colwise().norm().maxCoeff());
    }
    firsts_.resize(points_.size() + 1);
    candidates_.reserve(64 * points_.size());
  }

  [[nodiscard]] const std::vector<int>& points() const { return points_; }
  [[nodiscard]] int sheet_of(int triangle) const { return sheets_[triangle]; }

  /// Of the nth of points(), in the order of their triangles.
  [[nodiscard]] std::span<const Candidate> of(std::size_t n) const {
    return {candidates_.begin() + firsts_[n], candidates_.begin() + firsts_[n + 1]};
  }

  [[nodiscard]] ClosestPoint closest(const Vectors& position, int point, int triangle) const {
    const Triangle& corners = surface_.triangles()[triangle];
    return {surface_.sides(position, corners), surface_.span(position, corners[0], point)};
  }

  void follow(const Vectors& position) {
    if (std::ranges::any_of(points_, [&](int k) {
          return (position.col(k) - listed_at_.col(k)).squaredNorm() > margin_ * margin_ / 4;
        })) {
      list(position);
    }
  }

private:
  void list(const Vectors& position) {
    listed_at_ = position;
    for (std::size_t n = 0; n < middles_.size(); ++n) {
      const Triangle& corners = surface_.triangles()[n];
      const Triangulation::Sides sides = surface_.sides(position, corners);
      const Vector middle = sides.rowwise().sum() / 3;
      middles_[n] = grid_.in_cells(position.col(corners[0]) + middle);
      const double radius =
          std::max(middle.norm(), (sides.colwise() - middle).colwise().norm().maxCoeff());
      radii_[n] = std::min(radius, widest_);
    }
    const double farthest = reach_ + margin_;
    bins_.fill(middles_, static_cast<int>(middles_.size()),
               (farthest + std::ranges::max(radii_)) / grid_.spacings().minCoeff());
    candidates_.clear();
    for (std::size_t n = 0; n < points_.size(); ++n) {
      const int k = points_[n];
      bins_.for_each_near(grid_.in_cells(position.col(k)), [&](int triangle, const Vector& apart) {
        if (apart.cwiseProduct(grid_.spacings()).norm() < farthest + radii_[triangle]) {
          consider(position, k, triangle);
        }
      });
      std::ranges::sort(candidates_.begin() + firsts_[n], candidates_.end(), {},
                        &Candidate::triangle);
      firsts_[n + 1] = std::ssize(candidates_);
    }
  }

  void consider(const Vectors& position, int k, int triangle) {
    const Triangle& corners = surface_.triangles()[triangle];
    if (std::ranges::count(corners, k) > 0) {
      return;
    }
    const double first = closest(starts_, k, triangle).away.norm();
    const Candidate one{triangle,
                        std::min(gap_, (bodies_[k] == bodies_[corners[0]] ? 0.5 : 1) * first),
                        sheets_[triangle] != sheet_at_[k] || first > 3 * reach_};
    if (one.gap > 0 &&
        closest(position, k, triangle).away.norm() < (one.may_cross ? reach_ : one.gap) + margin_) {
      candidates_.push_back(one);
    }
  }

  const Triangulation& surface_;
  const Grid& grid_;
  double gap_;     ///< m
  double reach_;   ///< m
  double margin_;  ///< m
  /// m. A triangle's radius passes this only in a trial step that fails. Its lists would then take
  /// a time that grows as the square of the points.
  double widest_ = 0;
  std::vector<int> sheets_;
  std::vector<int> sheet_at_;        ///< Each point's, or -1.
  std::vector<std::size_t> bodies_;  ///< The same for all points that triangles join.
  std::vector<int> points_;
  Vectors starts_;
  Vectors listed_at_;
  Places middles_;             ///< Of each triangle, in cells,
  std::vector<double> radii_;  ///< and its farthest corner from there, m.
  Bins bins_;
  std::vector<std::ptrdiff_t> firsts_;
  std::vector<Candidate> candidates_;
};

}  // namespace chyle
