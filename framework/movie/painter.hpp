#pragma once

#include <optional>

#include "movie/solid_scene.hpp"

namespace chyle {

using Span = std::array<double, 2>;  ///< The low and the high end.

/// A field that can colour the box.
struct ShownField {
  std::string name;
  std::string unit;
  double unit_size = 1;       ///< In SI units.
  bool prefixed = false;      ///< Whether m, k and the like may stand before the unit.
  std::vector<float> values;  ///< In SI units, with x running fastest.

  /// Throws an InputError if the image has no such field.
  ShownField(const vtk::Image& image, std::string wanted);
  /// The same for an array at the points of surfaces.
  ShownField(const vtk::PolyData& points, std::string wanted);
};

/// What all frames of a movie share. Quantities are in SI units.
struct Staging {
  std::string field;
  Span range;
  std::array<Span, 2> view;  ///< Along x and y; or right and up, as `solid` sees it.
  double top_speed = 0;      ///< Of the longest arrow; 0 for none.
  int width = 0;             ///< In pixels, or 0 to fit the view into 1280.
  int time_decimals = 2;
  std::optional<SolidSight> solid = {};
};

/// Draws frames: the field, the structures, and under them a colour bar, a scale and the time.
class Painter {
public:
  explicit Painter(Staging staging);

  [[nodiscard]] int width() const { return size_[0]; }
  [[nodiscard]] int height() const { return size_[1]; }

  /// The bytes last until the next call.
  [[nodiscard]] std::string_view draw(const vtk::Entry& frame);

  /// What the colour bar of the last frame showed, in words.
  [[nodiscard]] const std::string& colours() const { return words_; }

private:
  [[nodiscard]] std::array<int, 2> lay_out();
  [[nodiscard]] Spot spot_of(double x, double y) const;
  [[nodiscard]] Colour colour_of(double value) const;
  void draw_field(const vtk::Image& image, const ShownField& field);
  void draw_arrows(const vtk::Image& image);
  void draw_structures(const vtk::Image& image, const vtk::PolyData& points);
  void draw_legend(double time);
  void draw_colour_bar(const ShownField& field);
  void draw_box(double left, double top, double right, double bottom, Colour colour);

  Staging staging_;
  double scale_ = 0;  ///< Pixels in a metre.
  double em_ = 0;     ///< The height of text, in pixels.
  Rectangle stage_{};
  std::array<int, 2> size_;
  Canvas canvas_;
  std::array<Colour, 256> colours_{};
  std::optional<SolidScene> solid_;
  vtk::Image image_;
  std::string words_;
};

}  // namespace chyle
