#include "movie/solid_scene.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

namespace chyle {
namespace {

using Eigen::Vector3d;

// The same as in a report: see report/page/solid_scene.js.
constexpr std::array<Colour, 4> surface_colours{0xb9c4cf, 0xe8703a, 0x9b6bb3, 0x3aa37f};
constexpr Colour no_value = 0xc8cdd2;
constexpr Colour tracer_colour = 0xe69f00;

Vector3d place_of(const vtk::PolyData& points, std::size_t k) {
  return Eigen::Vector3f::Map(&points.positions[3 * k]).cast<double>();
}

}  // namespace

SolidScene::SolidScene(SolidSight sight, const Rectangle& stage, Spot corner,
                       double pixels_in_metre)
    : sight_(std::move(sight)),
      stage_(stage),
      corner_(corner),
      scale_(2 * pixels_in_metre),
      width_(2 * (stage.right - stage.left)),
      height_(2 * (stage.bottom - stage.top)),
      pixels_(static_cast<std::size_t>(width_) * height_),
      depths_(pixels_.size()) {}

Vector3d SolidScene::projected(const Vector3d& place) const {
  const Vector3d seen = sight_.basis * place;
  return {(seen.x() - corner_.x) * scale_, (corner_.y - seen.y()) * scale_, seen.z()};
}

bool SolidScene::shows(const Vector3d& place) const {
  return (place.array() >= sight_.low.array()).all() &&
         (place.array() <= sight_.high.array()).all();
}

void SolidScene::fill(const Corners& places, double opacity,
                      const std::function<Colour(const Vector3d&)>& colour) {
  Corners seen;
  seen << projected(places.col(0)), projected(places.col(1)), projected(places.col(2));
  Corners flat = seen;
  flat.row(2).setOnes();
  if (!(std::abs(flat.determinant()) > 1e-9)) {  // edge on, or of a run that blew up
    return;
  }
  const Corners to_shares = flat.inverse();
  const auto span = [&](int axis, int size) {
    return std::pair(static_cast<int>(std::clamp<double>(seen.row(axis).minCoeff(), 0, size)),
                     static_cast<int>(std::clamp<double>(seen.row(axis).maxCoeff() + 1, 0, size)));
  };
  const auto [left, right] = span(0, width_);
  const auto [top, bottom] = span(1, height_);
  for (int y = top; y < bottom; ++y) {
    for (int x = left; x < right; ++x) {
      const Vector3d shares = to_shares * Vector3d(x + 0.5003, y + 0.5007, 1);  // off any seam
      const std::size_t pixel = static_cast<std::size_t>(y) * width_ + x;
      const auto depth = static_cast<float>(seen.row(2).dot(shares));
      if (shares.minCoeff() >= 0 && depth > depths_[pixel] && shows(places * shares)) {
        pixels_[pixel] =
            opacity < 1 ? blend(pixels_[pixel], colour(shares), opacity) : colour(shares);
        depths_[pixel] = opacity < 1 ? depths_[pixel] : depth;
      }
    }
  }
}

void SolidScene::add_dot(const Vector3d& place, double radius, Colour colour) {
  const Vector3d seen = projected(place);
  if (!shows(place) || !(seen.head<2>().cwiseAbs().maxCoeff() < 1e6)) {
    return;
  }
  for (int y = std::max(static_cast<int>(seen.y() - radius), 0);
       y < std::min<double>(seen.y() + radius, height_); ++y) {
    for (int x = std::max(static_cast<int>(seen.x() - radius), 0);
         x < std::min<double>(seen.x() + radius, width_); ++x) {
      const std::size_t pixel = static_cast<std::size_t>(y) * width_ + x;
      if (std::hypot(x + 0.5 - seen.x(), y + 0.5 - seen.y()) <= radius &&
          seen.z() > depths_[pixel]) {
        pixels_[pixel] = colour;
        depths_[pixel] = static_cast<float>(seen.z());
      }
    }
  }
}

void SolidScene::draw_slice(const vtk::Image& slice, std::span<const float> field,
                            const Palette& palette) {
  const auto place = [&](int i, int j) {  // of a cell's centre
    Vector3d at;
    at[slice.axes[0]] = slice.origin[0] + (i + 0.5) * slice.spacing[0];
    at[slice.axes[1]] = slice.origin[1] + (j + 0.5) * slice.spacing[1];
    at[slice.axes[2]] = slice.origin[2];
    return at;
  };
  const auto value = [&](int i, int j) {
    return field[static_cast<std::size_t>(j) * slice.cells[0] + i];
  };
  for (int j = 0; j + 1 < slice.cells[1]; ++j) {
    for (int i = 0; i + 1 < slice.cells[0]; ++i) {
      for (const int far : {0, 1}) {
        Corners places;
        places << place(i + far, j + far), place(i + 1, j), place(i, j + 1);
        const Vector3d values(value(i + far, j + far), value(i + 1, j), value(i, j + 1));
        fill(places, 0.7, [&](const Vector3d& shares) { return palette(values.dot(shares)); });
      }
    }
  }
}

void SolidScene::draw_surfaces(const vtk::PolyData& points, const Palette& palette) {
  std::vector<std::pair<double, const std::int32_t*>> triangles;  // by their depths
  for (int start = 0; const int end : points.polys.offsets) {
    if (const std::int32_t* corners = points.polys.connectivity.data() + start; end == start + 3) {
      const double depth =
          sight_.basis.row(2).dot(place_of(points, corners[0]) + place_of(points, corners[1]) +
                                  place_of(points, corners[2]));
      triangles.emplace_back(std::isfinite(depth) ? depth : 0, corners);
    }
    start = end;
  }
  std::ranges::sort(triangles);
  const auto found = points.values.find(sight_.surfaces);
  const Vector3d light = sight_.basis.transpose() * Vector3d(-0.2, 0.45, 1).normalized();
  for (const auto& [depth, corners] : triangles) {
    Corners places;
    Vector3d values = Vector3d::Constant(NAN);
    int structure = 0;  // a leaflet shares its root with a wall, which is laid out before it
    for (const int n : {0, 1, 2}) {
      places.col(n) = place_of(points, corners[n]);
      values[n] = found == points.values.end() ? NAN : found->second[corners[n]];
      structure = std::max(structure, points.structure[corners[n]]);
    }
    const Vector3d normal = (places.col(1) - places.col(0)).cross(places.col(2) - places.col(0));
    const double shadow = 0.6 * (1 - std::abs(normal.normalized().dot(light)));
    const Colour own = sight_.surfaces.empty() ? surface_colours[structure % 4] : no_value;
    fill(places, sight_.see_through ? 0.35 : 1, [&](const Vector3d& shares) {
      return blend(values.allFinite() ? palette(values.dot(shares)) : own, 0, shadow);
    });
  }
}

void SolidScene::draw_fibres(const vtk::PolyData& points) {
  const double radius = width_ / 900.0 + 0.7;
  const auto colour_of = [&](std::size_t k) {
    return points.structure[k] < 0 ? tracer_colour
                                   : blend(surface_colours[points.structure[k] % 4], 0, 0.4);
  };
  for (int start = 0; const int end : points.lines.offsets) {
    for (int n = start + 1; n < end; ++n) {
      const Vector3d from = place_of(points, points.lines.connectivity[n - 1]);
      const Vector3d way = place_of(points, points.lines.connectivity[n]) - from;
      const double steps = std::min(way.norm() * scale_, 1e4) + 1;
      for (int step = 0; step < steps; ++step) {
        add_dot(from + step / steps * way, radius, colour_of(points.lines.connectivity[n]));
      }
    }
    start = end;
  }
  for (const int k : points.verts.connectivity) {
    add_dot(place_of(points, k), 2.5 * radius, colour_of(k));
  }
}

void SolidScene::draw(const vtk::PolyData& points, const vtk::Image& slice,
                      std::span<const float> field, const Palette& palette, Canvas& canvas) {
  std::ranges::fill(pixels_, 0xffffff);
  std::ranges::fill(depths_, -INFINITY);
  draw_fibres(points);
  draw_surfaces(points, palette);
  if (sight_.with_slice) {
    draw_slice(slice, field, palette);
  }
  for (int y = 0; y < height_; y += 2) {
    for (int x = 0; x < width_; x += 2) {
      const Colour* four = &pixels_[static_cast<std::size_t>(y) * width_ + x];
      canvas.set(
          stage_.left + x / 2, stage_.top + y / 2,
          blend(blend(four[0], four[1], 0.5), blend(four[width_], four[width_ + 1], 0.5), 0.5));
    }
  }
}

}  // namespace chyle
