#include "movie/canvas.hpp"

#include <ft2build.h>
#include FT_FREETYPE_H

#include <algorithm>
#include <bit>
#include <cmath>

#include "files/host.hpp"

namespace chyle {
namespace {

std::vector<int> code_points(const std::string& utf8) {
  std::vector<int> points;
  for (const unsigned char byte : utf8) {
    if (const int ones = std::countl_one(byte); ones != 1 || points.empty()) {
      points.push_back(byte & (0x7f >> ones));
    } else if (points.back() < 0x10000) {
      points.back() = points.back() << 6 | (byte & 0x3f);
    }
  }
  return points;
}

}  // namespace

Colour blend(Colour from, Colour to, double share) {
  const auto part = static_cast<Colour>(256 * share);
  const Colour red_and_blue = ((from & 0xff00ff) * (256 - part) + (to & 0xff00ff) * part) >> 8;
  const Colour green = ((from & 0xff00) * (256 - part) + (to & 0xff00) * part) >> 8;
  return (red_and_blue & 0xff00ff) | (green & 0xff00);
}

struct Canvas::Font {
  Font() {
    const std::filesystem::path file = host().prefix / "share/chyle/DejaVuSans.ttf";
    if (FT_Init_FreeType(&library) != 0 || FT_New_Face(library, file.c_str(), 0, &face) != 0) {
      FT_Done_FreeType(library);
      throw std::runtime_error("This install is not whole: it cannot read " + file.string() + ".");
    }
  }
  ~Font() { FT_Done_FreeType(library); }
  Font(const Font&) = delete;
  Font& operator=(const Font&) = delete;

  FT_Library library = nullptr;
  FT_Face face = nullptr;
};

Canvas::Canvas(int width, int height)
    : width_(width), height_(height), pixels_(index(0, height)), font_(std::make_unique<Font>()) {}

Canvas::~Canvas() = default;

void Canvas::clear() {
  std::ranges::fill(pixels_, 0xffffff);
  clip_ = {0, 0, width_, height_};
}

Rectangle Canvas::touched(Spot low, Spot high) const {
  const auto within = [](double at, int first, int end) {
    return static_cast<int>(std::clamp<double>(std::floor(at), first, end));
  };
  return {within(low.x, clip_.left, clip_.right), within(low.y, clip_.top, clip_.bottom),
          within(high.x + 1, clip_.left, clip_.right), within(high.y + 1, clip_.top, clip_.bottom)};
}

void Canvas::cover(int x, int y, Colour colour, double share) {
  if (share > 0 && x >= clip_.left && x < clip_.right && y >= clip_.top && y < clip_.bottom) {
    set(x, y, blend(pixels_[index(x, y)], colour, std::min(share, 1.0)));
  }
}

void Canvas::line(Spot from, Spot to, double width, Colour colour) {
  const double reach = width / 2 + 0.5;
  const Spot along{to.x - from.x, to.y - from.y};
  const double square = along.x * along.x + along.y * along.y + 1e-12;
  const Rectangle box = touched({std::min(from.x, to.x) - reach, std::min(from.y, to.y) - reach},
                                {std::max(from.x, to.x) + reach, std::max(from.y, to.y) + reach});
  for (int y = box.top; y < box.bottom; ++y) {
    for (int x = box.left; x < box.right; ++x) {
      const Spot off{x + 0.5 - from.x, y + 0.5 - from.y};
      const double share = std::clamp((off.x * along.x + off.y * along.y) / square, 0.0, 1.0);
      cover(x, y, colour, reach - std::hypot(off.x - share * along.x, off.y - share * along.y));
    }
  }
}

void Canvas::fill(std::span<const Spot> polygon, Colour colour) {
  if (polygon.empty()) {
    return;
  }
  const auto [highest, lowest] = std::ranges::minmax(polygon, {}, &Spot::y);
  const Rectangle rows = touched(highest, lowest);
  std::vector<double> crossings;
  for (int y = rows.top; y < rows.bottom; ++y) {
    crossings.clear();
    for (Spot last = polygon.back(); const Spot& next : polygon) {
      if ((last.y < y + 0.5) != (next.y < y + 0.5)) {
        crossings.push_back(last.x + (next.x - last.x) * (y + 0.5 - last.y) / (next.y - last.y));
      }
      last = next;
    }
    std::ranges::sort(crossings);
    for (std::size_t k = 1; k < crossings.size(); k += 2) {
      const Rectangle run = touched({crossings[k - 1] + 0.5, 0}, {crossings[k] - 0.5, 0});
      for (int x = run.left; x < run.right; ++x) {
        set(x, y, colour);
      }
    }
  }
}

void Canvas::text(const std::string& words, Spot at, double height, double align, Colour colour) {
  constexpr double unit = 64;  // of FreeType's lengths in a pixel
  FT_Face face = font_->face;
  FT_Size_RequestRec size{FT_SIZE_REQUEST_TYPE_REAL_DIM, 0, std::lround(unit * height), 0, 0};
  FT_Request_Size(face, &size);
  const FT_GlyphSlotRec& glyph = *face->glyph;
  const std::vector<int> letters = code_points(words);
  for (const int letter : letters) {
    FT_Load_Char(face, letter, FT_LOAD_NO_HINTING);
    at.x -= align * glyph.advance.x / unit;
  }
  for (const int letter : letters) {
    const double whole = std::floor(at.x);
    FT_Vector shift{std::lround(unit * (at.x - whole)), 0};
    FT_Set_Transform(face, nullptr, &shift);
    if (FT_Load_Char(face, letter, FT_LOAD_NO_HINTING | FT_LOAD_RENDER) != 0) {
      continue;
    }
    for (int row = 0; row < static_cast<int>(glyph.bitmap.rows); ++row) {
      for (int column = 0; column < static_cast<int>(glyph.bitmap.width); ++column) {
        cover(static_cast<int>(whole) + glyph.bitmap_left + column,
              static_cast<int>(at.y) - glyph.bitmap_top + row, colour,
              glyph.bitmap.buffer[row * glyph.bitmap.pitch + column] / 255.0);
      }
    }
    at.x += glyph.advance.x / unit;
  }
}

}  // namespace chyle
