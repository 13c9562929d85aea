#include "movie/painter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/errors.hpp>
#include <cmath>

namespace chyle {
namespace {

// The same colours as in a report: see report/page/colours.js.
const std::vector<Colour> sequential{0xfbfcf4, 0xd3eec0, 0x86cfb9, 0x45b4c4, 0x2c8fc2, 0x3366b3};
const std::vector<Colour> diverging{0x2a69ad, 0x6aaed3, 0xc4deec, 0xfafafa,
                                    0xfbd5bd, 0xe8896b, 0xb92d33};
constexpr std::array<Colour, 4> structure_colours{0x1c2530, 0xb84a00, 0x7a3b8f, 0x00694d};
constexpr std::array<Colour, 4> tracer_colours{0xe69f00, 0xcc79a7, 0xf0e442, 0xffffff};
constexpr Colour ink = 0x1c2530;
constexpr Colour body_colour = 0x9aa5b1;

/// The multiple of a unit in which `size` is between 1 and 1000, and its name.
std::pair<double, std::string> with_prefix(double size, const std::string& unit) {
  const double power = std::clamp(std::floor(std::log10(size) / 3 + 1e-9), -3.0, 2.0);
  constexpr std::array prefixes{"n", "µ", "m", "", "k", "M"};
  return {std::pow(1000, power), prefixes[static_cast<std::size_t>(power + 3)] + unit};
}

/// Where a coordinate lies between the centres of two cells.
struct Between {
  std::size_t low, high;
  double share;
  bool inside;

  Between(const vtk::Image& image, int axis, double at) {
    const double cells = image.cells[axis];
    const double place = (at - image.origin[axis]) / image.spacing[axis];
    const double centre = std::clamp(place - 0.5, 0.0, cells - 1);
    low = static_cast<std::size_t>(centre);
    high = static_cast<std::size_t>(std::ceil(centre));
    share = centre - std::floor(centre);
    inside = place >= 0 && place <= cells;
  }
};

double interpolate(const float* values, std::size_t stride, const vtk::Image& image,
                   const Between& x, const Between& y) {
  const float* below = values + y.low * image.cells[0] * stride;
  const float* above = values + y.high * image.cells[0] * stride;
  const double lower = (1 - x.share) * below[x.low * stride] + x.share * below[x.high * stride];
  const double upper = (1 - x.share) * above[x.low * stride] + x.share * above[x.high * stride];
  return lower + y.share * (upper - lower);
}

}  // namespace

ShownField::ShownField(const vtk::Image& image, std::string wanted) : name(std::move(wanted)) {
  std::vector<std::string> names{"speed", "u", "v", "pressure", "vorticity"};
  if (image.slice) {
    names.emplace_back("w");
  }
  for (const vtk::ScalarField& scalar : image.scalars) {
    const std::string whole = "scalar." + scalar.name;
    const bool taken = std::ranges::count(names, scalar.name) > 0;
    if (names.emplace_back(taken ? whole : scalar.name) == name || whole == name) {
      name = scalar.name;
      unit = scalar.unit;
      unit_size = scalar.unit_size;
      values = scalar.values;
      return;
    }
  }
  if (std::ranges::count(names, name) == 0) {
    throw InputError(fmt::format("--field cannot be '{}'.{}", name, suggestion(name, names)));
  }
  prefixed = name != "vorticity";
  unit = name == "vorticity" ? "1/s" : name == "pressure" ? "Pa" : "m/s";
  values = name == "pressure" ? image.pressure : image.vorticity;
  if (unit == "m/s") {
    const auto component = std::ranges::find(image.axes, name[0] - 'u') - image.axes.begin();
    for (std::size_t k = 0; k < values.size(); ++k) {
      const float* velocity = &image.velocity[3 * k];
      values[k] = component > 2 ? std::hypot(std::hypot(velocity[0], velocity[1]), velocity[2])
                                : velocity[component];
    }
  }
}

ShownField::ShownField(const vtk::PolyData& points, std::string wanted)
    : name(std::move(wanted)), prefixed(true) {
  const auto found = points.values.find(name);
  if (found == points.values.end()) {
    const auto names = names_of(points.values, [](const auto& one) { return one.first; });
    throw InputError(fmt::format("--surfaces cannot be '{}'.{}", name, suggestion(name, names)));
  }
  unit = name == "tension" ? "N/m" : name == "velocity" ? "m/s" : "Pa";
  values = found->second;
}

Painter::Painter(Staging staging)
    : staging_(std::move(staging)), size_(lay_out()), canvas_(width(), height()) {
  // About zero, white stands for zero, even where the range is lopsided.
  const auto [low, high] = staging_.range;
  const bool two_signs = low < 0 && high > 0;
  const std::vector<Colour>& stops = two_signs ? diverging : sequential;
  for (std::size_t level = 0; level < colours_.size(); ++level) {
    const double share = static_cast<double>(level) / 255;
    const double value = low + share * (high - low);
    const double place =
        std::clamp(two_signs ? 0.5 + value / (2 * std::max(-low, high)) : share, 0.0, 1 - 1e-9) *
        static_cast<double>(stops.size() - 1);
    const auto stop = static_cast<std::size_t>(place);
    colours_[level] = blend(stops[stop], stops[stop + 1], place - std::floor(place));
  }
  if (staging_.solid) {
    solid_.emplace(*staging_.solid, stage_, Spot{staging_.view[0][0], staging_.view[1][1]}, scale_);
  }
}

std::array<int, 2> Painter::lay_out() {
  const auto& [x, y] = staging_.view;
  const double shape = (y[1] - y[0]) / (x[1] - x[0]);
  const double wanted =
      staging_.width > 0 ? staging_.width : std::clamp(1120 / shape, 640.0, 1280.0);
  const int width = static_cast<int>(wanted) / 2 * 2;  // H.264 needs even sides
  em_ = std::max(11.0, width / 48.0);
  const double margin = std::round(0.8 * em_);
  const double tallest = staging_.width > 0 ? 3 * width : 1120;
  scale_ = std::min((width - 2 * margin) / (x[1] - x[0]), tallest / (y[1] - y[0]));
  const auto pixels = [&](const Span& span) {
    return std::max(1, static_cast<int>(std::lround(scale_ * (span[1] - span[0]))));
  };
  stage_.left = (width - pixels(x)) / 2;
  stage_.right = stage_.left + pixels(x);
  stage_.top = static_cast<int>(margin);
  stage_.bottom = stage_.top + pixels(y);
  return {width, static_cast<int>(stage_.bottom + 3.2 * em_) / 2 * 2};
}

Spot Painter::spot_of(double x, double y) const {
  return {stage_.left + (x - staging_.view[0][0]) * scale_,
          stage_.top + (staging_.view[1][1] - y) * scale_};
}

std::string_view Painter::draw(const vtk::Entry& frame) {
  vtk::PolyData points;
  vtk::read_picture(frame, image_, solid_ ? nullptr : &points);
  if (solid_ && !frame.points.empty()) {
    vtk::read_poly_data(frame.points, points);
  }
  const std::string surfaces = staging_.solid ? staging_.solid->surfaces : "";
  const ShownField field =
      surfaces.empty() ? ShownField(image_, staging_.field) : ShownField(points, surfaces);
  canvas_.clear();
  draw_legend(frame.time);
  words_ = "structure";
  if (!staging_.solid || staging_.solid->with_slice || !surfaces.empty()) {
    draw_colour_bar(field);
  }
  if (solid_) {
    solid_->draw(
        points, image_, field.values, [this](double value) { return colour_of(value); }, canvas_);
    return canvas_.bytes();
  }
  draw_field(image_, field);
  canvas_.clip(stage_);
  if (staging_.top_speed > 0) {
    draw_arrows(image_);
  }
  draw_structures(image_, points);
  return canvas_.bytes();
}

Colour Painter::colour_of(double value) const {
  const auto [low, high] = staging_.range;
  const double level = std::clamp(255 * (value - low) / (high - low) + 0.5, 0.0, 255.0);
  return std::isnan(level) ? ink : colours_[static_cast<std::size_t>(level)];
}

void Painter::draw_field(const vtk::Image& image, const ShownField& field) {
  std::vector<Between> columns;
  for (int x = stage_.left; x < stage_.right; ++x) {
    columns.emplace_back(image, 0, staging_.view[0][0] + (x + 0.5 - stage_.left) / scale_);
  }
  for (int y = stage_.top; y < stage_.bottom; ++y) {
    const Between row(image, 1, staging_.view[1][1] - (y + 0.5 - stage_.top) / scale_);
    for (int x = stage_.left; const Between& column : columns) {
      const double value = interpolate(field.values.data(), 1, image, column, row);
      canvas_.set(x++, y, row.inside && column.inside ? colour_of(value) : 0xffffff);
    }
  }
}

/// Lengths go as the root of the speed, so that slow flow shows beside a jet.
void Painter::draw_arrows(const vtk::Image& image) {
  const int gap =
      static_cast<int>(std::clamp((stage_.bottom - stage_.top) / 14.0, 0.6 * em_, 1.2 * em_));
  for (int y = (stage_.bottom - stage_.top) / 2 % gap; y < stage_.bottom - stage_.top; y += gap) {
    for (int x = gap / 2; x < stage_.right - stage_.left; x += gap) {
      const Between column(image, 0, staging_.view[0][0] + x / scale_);
      const Between row(image, 1, staging_.view[1][1] - y / scale_);
      const double u = interpolate(image.velocity.data(), 3, image, column, row);
      const double v = interpolate(image.velocity.data() + 1, 3, image, column, row);
      const double half = gap * std::sqrt(std::min(std::hypot(u, v) / staging_.top_speed, 1.0)) / 2;
      if (!(half > 0.09 * gap) || !column.inside || !row.inside) {
        continue;
      }
      const double angle = std::atan2(-v, u);
      const Spot tip{stage_.left + x + half * std::cos(angle),
                     stage_.top + y + half * std::sin(angle)};
      const double barb = std::min(half, 0.22 * gap);
      for (const auto& [length, turn] : {Span{2 * half, 0}, Span{barb, 0.5}, Span{barb, -0.5}}) {
        canvas_.line(
            tip, {tip.x - length * std::cos(angle + turn), tip.y - length * std::sin(angle + turn)},
            em_ / 24, 0x4a5561);
      }
    }
  }
}

void Painter::draw_structures(const vtk::Image& image, const vtk::PolyData& points) {
  std::vector<Spot> path;
  // What has left through a periodic edge is drawn where it comes back in, too.
  const auto for_each_path = [&](const vtk::Cells& cells, const std::function<void(int)>& draw) {
    for (int start = 0; const int end : cells.offsets) {
      const std::span indices(cells.connectivity.data() + start, end - start);
      start = end;
      std::vector<Span> shifts;
      for (const std::size_t k : indices) {
        Span shift{};
        for (const int axis : {0, 1}) {
          const double size = image.cells[axis] * image.spacing[axis];
          const double laps = (points.positions[3 * k + axis] - image.origin[axis]) / size;
          shift[axis] = std::abs(laps - 0.5) < 0.5001 ? 0 : size * std::floor(laps);
        }
        if (!std::isfinite(shift[0] + shift[1])) {  // the last frame of a run that blew up
          shifts.clear();
          break;
        }
        if (shifts.size() < 9 && std::ranges::count(shifts, shift) == 0) {
          shifts.push_back(shift);
        }
      }
      for (const auto& [dx, dy] : shifts) {
        path.clear();
        for (const std::size_t k : indices) {
          path.push_back(spot_of(points.positions[3 * k] - dx, points.positions[3 * k + 1] - dy));
        }
        draw(points.structure[indices[indices.size() / 2]]);  // its ends may be on another
      }
    }
  };
  const auto colour_for = [](int structure) {
    return structure < 0 ? tracer_colours[(-1 - structure) % 4] : structure_colours[structure % 4];
  };
  for_each_path(points.polys, [&](int /*structure*/) { canvas_.fill(path, body_colour); });
  for_each_path(points.lines, [&](int structure) {
    for (std::size_t k = 1; k < path.size(); ++k) {
      canvas_.line(path[k - 1], path[k], em_ / 11, colour_for(structure));
    }
  });
  const double dot = em_ / (points.verts.connectivity.size() > 200 ? 6 : 3.2);
  for_each_path(points.verts, [&](int structure) {
    for (const Spot& at : path) {
      canvas_.line(at, at, dot, ink);
      canvas_.line(at, at, 0.7 * dot, colour_for(structure));
    }
  });
}

void Painter::draw_box(double left, double top, double right, double bottom, Colour colour) {
  canvas_.fill(std::array<Spot, 4>{{{left, top}, {right, top}, {right, bottom}, {left, bottom}}},
               colour);
}

void Painter::draw_legend(double time) {
  draw_box(stage_.left - 1, stage_.top - 1, stage_.right + 1, stage_.bottom + 1, 0xc3cbd4);
  const double top = stage_.bottom + 0.7 * em_;
  const double baseline = top + 1.7 * em_;
  const double margin = 0.8 * em_;
  canvas_.text(fmt::format("t = {:.{}f} s", time, staging_.time_decimals), {margin, baseline}, em_,
               0, ink);

  const double most = 0.17 * width() / scale_;
  const double power = std::pow(10, std::floor(std::log10(most)));
  const double length = power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
  const auto [metres, length_unit] = with_prefix(length, "m");
  const double end = width() - margin;
  draw_box(end - length * scale_, top + 0.2 * em_, end, top + 0.4 * em_, ink);
  canvas_.text(fmt::format("{:g} {}", length / metres, length_unit),
               {end - length * scale_ / 2, baseline}, em_, 0.5, ink);
}

void Painter::draw_colour_bar(const ShownField& field) {
  const double top = stage_.bottom + 0.7 * em_;
  const double baseline = top + 1.7 * em_;
  const double left = 0.28 * width();
  const double right = 0.74 * width();
  for (int level = 0; level < 256; ++level) {
    draw_box(left + (right - left) * level / 256, top, right, top + 0.6 * em_, colours_[level]);
  }
  const auto [low, high] = staging_.range;
  const double reach = std::max(std::abs(low), std::abs(high));
  const auto [size, unit] =
      field.prefixed ? with_prefix(reach, field.unit) : std::pair(field.unit_size, field.unit);
  const int digits = 4 + std::max(0, static_cast<int>(std::log10(reach / (high - low))));
  const auto figure = [&, size = size](double value) {
    return fmt::format("{}{:.{}g}", value < 0 ? "−" : "", std::abs(value) / size, digits);
  };
  canvas_.text(figure(low), {left, baseline}, em_, 0.5, ink);
  canvas_.text(figure(high), {right, baseline}, em_, 0.5, ink);
  canvas_.text(field.name + (unit.empty() ? "" : " (" + unit + ")"), {(left + right) / 2, baseline},
               em_, 0.5, ink);
  words_ = fmt::format("{} from {:g} to {:g}{}{}", field.name, low / field.unit_size,
                       high / field.unit_size, field.unit.empty() ? "" : " ", field.unit);
}

}  // namespace chyle
