#pragma once

#include <Eigen/Geometry>
#include <chyle/model.hpp>

namespace CHYLE_SPACE {

/// A region's triangles as a surface, in 3D. A triangle's corners run anticlockwise round its
/// normal, and it may span a periodic edge. For a point of a surface, Points::length() is the area
/// that it stands for. The fluid meets a surface within its triangles, which may be wider than
/// cells.
class Triangulation {
public:
  /// From a triangle's first corner to its second and its third.
  using Sides = Eigen::Matrix<double, 3, 2>;
  /// The ends of an edge, then the third corner of the triangle that runs that way along it, and
  /// that of the one which runs back.
  using Hinge = std::array<int, 4>;

  struct Moments {
    double volume;
    Vector centroid;
    Matrix spread;  ///< m^2: the mean of r r^T within it, about the centroid.
  };

  Triangulation(std::vector<Triangle> triangles, const Model& model);

  [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }
  /// The edges where just two triangles meet.
  [[nodiscard]] const std::vector<Hinge>& hinges() const { return hinges_; }
  /// The hinge that is opposite each corner of a triangle, or -1.
  [[nodiscard]] const std::array<int, 3>& hinges_of(int triangle) const {
    return hinges_of_[triangle];
  }
  /// For each triangle, its sheet: the triangles that hinges join share a number, counted from 0.
  [[nodiscard]] std::vector<int> sheets() const;
  /// The points round each open edge, in the way that its triangles run.
  [[nodiscard]] std::vector<std::vector<int>> rims() const;
  [[nodiscard]] bool spans_periodic_edge() const { return spans_; }
  /// Whether it has an inside: it has no rim, and does not close through a periodic edge.
  [[nodiscard]] bool encloses() const { return closed_ && !spans_; }

  [[nodiscard]] Vector span(const Vectors& position, int from, int to) const {
    return nearest_image(position.col(to) - position.col(from), periods_);
  }
  [[nodiscard]] Sides sides(const Vectors& position, const Triangle& corners) const {
    Sides both;
    both << span(position, corners[0], corners[1]), span(position, corners[0], corners[2]);
    return both;
  }
  /// m^2: a triangle's normal, times its area.
  [[nodiscard]] static Vector area_of(const Sides& sides) {
    return sides.col(0).cross(sides.col(1)) / 2;
  }

  /// In cells.
  [[nodiscard]] static double longest_side(const Sides& sides, const Grid& grid);

  /// Into how many parts the coupling divides each side. The fluid meets the middle of each small
  /// triangle that this makes.
  [[nodiscard]] static int divisions(const Sides& at_start, const Grid& grid);

  [[nodiscard]] double area(const Vectors& position) const;
  /// m^2: sets each point's normal, times the area that it stands for. Other points get zero.
  void point_areas(const Vectors& position, Places& areas) const;
  /// Whether it encloses a place, or the nearest periodic image of that.
  [[nodiscard]] bool surrounds(const Vectors& position, const Vector& place) const;
  /// Of what it encloses.
  [[nodiscard]] Moments moments(const Vectors& position) const;

private:
  std::vector<Triangle> triangles_;
  std::vector<Hinge> hinges_;
  std::vector<std::array<int, 3>> hinges_of_;
  Vector periods_;
  bool closed_;
  bool spans_ = false;
};

/// Markers for some of the points, which take and give arrays of all. Those of the triangles meet
/// the fluid all over them, and follow the best fit to its velocity.
[[nodiscard]] std::unique_ptr<Markers> surface_markers(Model& model, const std::vector<int>& points,
                                                       std::vector<Triangle> triangles);

/// Of all structures: those whose corners are all among some points.
[[nodiscard]] std::vector<Triangle> triangles_among(const Points& points,
                                                    const std::vector<int>& corners);

/// Of all structures.
[[nodiscard]] std::vector<Triangle> all_triangles(const Points& points);

/// Whether a triangle has a corner that is no mirror image, and so needs its forces.
[[nodiscard]] inline bool is_active(const Triangle& corners, const Points& points) {
  return std::ranges::min(corners) < points.active();
}

/// The surface of a setting's region. One with no triangle is refused.
[[nodiscard]] Triangulation surface_of(const Setup& setup, const std::string& setting,
                                       const Region& region);

}  // namespace CHYLE_SPACE
