#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace chyle {

using Colour = std::uint32_t;  ///< 0xRRGGBB

/// In pixels, from the top left corner.
struct Spot {
  double x;
  double y;
};

/// The pixels from `left` and `top` up to before `right` and `bottom`.
struct Rectangle {
  int left, top, right, bottom;
};

/// `share` of the way from one colour to another.
[[nodiscard]] Colour blend(Colour from, Colour to, double share);

/// A picture in memory, with smooth lines and text.
class Canvas {
public:
  Canvas(int width, int height);
  ~Canvas();

  /// Makes it white, and lifts the clip.
  void clear();
  /// Nothing is drawn outside it from here on.
  void clip(const Rectangle& within) { clip_ = within; }

  void set(int x, int y, Colour colour) { pixels_[index(x, y)] = colour; }
  /// With round ends, so a line of no length is a dot.
  void line(Spot from, Spot to, double width, Colour colour);
  void fill(std::span<const Spot> polygon, Colour colour);
  /// `at` is on the baseline. `align` is 0 for the text's left end, 0.5 for its middle and 1 for
  /// its right end.
  void text(const std::string& words, Spot at, double height, double align, Colour colour);

  /// Row by row, in what ffmpeg calls bgr0.
  [[nodiscard]] std::string_view bytes() const {
    return {reinterpret_cast<const char*>(pixels_.data()), pixels_.size() * sizeof(Colour)};
  }

private:
  struct Font;

  [[nodiscard]] std::size_t index(int x, int y) const {
    return static_cast<std::size_t>(y) * width_ + x;
  }
  /// The pixels of the clip that lie between two corners.
  [[nodiscard]] Rectangle touched(Spot low, Spot high) const;
  void cover(int x, int y, Colour colour, double share);

  int width_;
  int height_;
  Rectangle clip_{};
  std::vector<Colour> pixels_;
  std::unique_ptr<Font> font_;
};

}  // namespace chyle
