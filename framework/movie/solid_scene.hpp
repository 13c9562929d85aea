#pragma once

#include <Eigen/Core>
#include <functional>

#include "movie/canvas.hpp"
#include "report/vtk_reader.hpp"

namespace chyle {

/// How a 3D run is seen. There is no perspective, so one scale bar holds for all of it.
struct SolidSight {
  Eigen::Matrix3d basis;  ///< Its rows point right, up and to the viewer.
  Eigen::Vector3d low;    ///< m: what lies outside these is left out.
  Eigen::Vector3d high;
  bool see_through = false;
  bool with_slice = false;
  std::string surfaces;  ///< The array that colours them; or empty, for their structures' colours.
};

/// Draws surfaces, fibres, tracers and a slice with a buffer of depths, at twice the resolution.
class SolidScene {
public:
  /// A value's colour, in SI units.
  using Palette = std::function<Colour(double)>;

  /// `corner` is what the stage's top left shows, in metres right and up.
  SolidScene(SolidSight sight, const Rectangle& stage, Spot corner, double pixels_in_metre);

  /// `field` has the slice's values.
  void draw(const vtk::PolyData& points, const vtk::Image& slice, std::span<const float> field,
            const Palette& palette, Canvas& canvas);

private:
  using Corners = Eigen::Matrix3d;  ///< A column for each.

  /// Pixels right and down, and metres towards the viewer.
  [[nodiscard]] Eigen::Vector3d projected(const Eigen::Vector3d& place) const;
  /// `colour` is told each pixel's shares of the corners.
  void fill(const Corners& places, double opacity,
            const std::function<Colour(const Eigen::Vector3d&)>& colour);
  void add_dot(const Eigen::Vector3d& place, double radius, Colour colour);
  void draw_slice(const vtk::Image& slice, std::span<const float> field, const Palette& palette);
  void draw_surfaces(const vtk::PolyData& points, const Palette& palette);
  void draw_fibres(const vtk::PolyData& points);
  [[nodiscard]] bool shows(const Eigen::Vector3d& place) const;

  SolidSight sight_;
  Rectangle stage_;
  Spot corner_;
  double scale_;
  int width_;
  int height_;
  std::vector<Colour> pixels_;
  std::vector<float> depths_;
};

}  // namespace chyle
