#include "movie/staging.hpp"

#include <fmt/format.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <chyle/text.hpp>
#include <cmath>
#include <numbers>
#include <sstream>

#include "config/config.hpp"
#include "config/override.hpp"

namespace chyle {
namespace {

/// The SI values of a flag, which has `form`, such as "LOW,HIGH".
std::vector<double> quantities_in(const std::string& flag, const std::string& text,
                                  const std::string& form, const std::string& unit,
                                  bool ends = true) {
  std::vector<double> values;
  std::istringstream list(text);
  for (std::string item; std::getline(list, item, ',') && !trimmed(item).empty();) {
    try {
      Value value = parse_override("value=" + item).value.data();
      value.si = true;
      values.push_back(notation().quantity(value, unit));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{} {}", flag, error.what()));
    }
  }
  if (std::ssize(values) != std::ranges::count(form, ',') + 1) {
    throw InputError(fmt::format("{} needs {}, but is '{}'.", flag, form, text));
  }
  for (std::size_t k = 1; k < values.size() && ends; k += 2) {
    const double extent = values[k] - values[k - 1];
    if (!(extent > 1e-7 * std::abs(values[k]) && extent > 1e-30 && extent < 1e30)) {
      throw InputError(fmt::format("{} needs {}, each low end below its high end, but is '{}'.",
                                   flag, form, text));
    }
  }
  return values;
}

double quantile(std::vector<float>& values, double share) {
  const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, place);
  return *place;
}

/// What a field stays within, in view, but for `spare` of the cells at each end. Lest a sudden
/// start or a blow-up wash out the rest, a twentieth of the frames may go beyond it too.
Span usual_range(const std::vector<vtk::Entry>& frames, const std::array<Span, 2>& view,
                 const std::string& name, double spare) {
  std::vector<float> lows;
  std::vector<float> highs;
  vtk::Image image;
  const std::size_t count = std::min<std::size_t>(frames.size(), 61);
  for (std::size_t n = 0; n < count; ++n) {
    vtk::read_picture(frames[n * (frames.size() - 1) / std::max<std::size_t>(count - 1, 1)], image);
    const auto in_view = [&](int axis, std::size_t cell) {
      const double low = image.origin[axis] + static_cast<double>(cell) * image.spacing[axis];
      return low + image.spacing[axis] > view[axis][0] && low < view[axis][1];
    };
    std::vector<float> seen;
    const ShownField field(image, name);
    for (std::size_t k = 0; k < field.values.size(); ++k) {
      if (in_view(0, k % image.cells[0]) && in_view(1, k / image.cells[0]) &&
          std::isfinite(field.values[k])) {
        seen.push_back(field.values[k]);
      }
    }
    if (!seen.empty()) {
      lows.push_back(static_cast<float>(quantile(seen, spare)));
      highs.push_back(static_cast<float>(quantile(seen, 1 - spare)));
    }
  }
  return lows.empty() ? Span{} : Span{quantile(lows, 0.05), quantile(highs, 0.95)};
}

/// About zero or from zero, where that costs little, and with round ends.
Span tidied(Span range) {
  auto [low, high] = range;
  if (std::min(-low, high) > 0.02 * (high - low)) {
    high = std::max(-low, high);
    low = -high;
  } else if (std::abs(low) < 0.2 * high) {
    low = 0;
  } else if (std::abs(high) < -0.2 * low) {
    high = 0;
  }
  if (!(high - low > 1e-6 * std::abs(high))) {
    high = low + (low == 0 ? 1 : std::abs(low));
  }
  const double step = std::pow(10, std::floor(std::log10(high - low)) - 1);
  return {std::floor(low / step + 1e-4) * step, std::ceil(high / step - 1e-4) * step};
}

/// The fewest that show every time to a fiftieth of the gap between frames.
int decimals_for(const std::vector<vtk::Entry>& frames) {
  const double gap = frames.size() > 1 ? frames[1].time - frames[0].time : 1e-3 * frames[0].time;
  int decimals = 0;
  for (const vtk::Entry& frame : frames) {
    while (decimals < 9 &&
           std::abs(std::remainder(frame.time, std::pow(10, -decimals))) > gap / 50) {
      ++decimals;
    }
  }
  return decimals;
}

/// Calls `visit(points)` for up to 61 evenly chosen frames.
void for_some_points(const std::vector<vtk::Entry>& frames,
                     const std::function<void(const vtk::PolyData&)>& visit) {
  vtk::PolyData points;
  const std::size_t count = std::min<std::size_t>(frames.size(), 61);
  for (std::size_t n = 0; n < count; ++n) {
    const vtk::Entry& frame = frames[n * (frames.size() - 1) / std::max<std::size_t>(count - 1, 1)];
    if (!frame.points.empty()) {
      vtk::read_poly_data(frame.points, points);
      visit(points);
    }
  }
}

Span surfaces_range(const MovieRequest& request, const std::vector<vtk::Entry>& frames) {
  std::vector<float> lows;
  std::vector<float> highs;
  std::string unit;
  for_some_points(frames, [&](const vtk::PolyData& points) {
    ShownField field(points, request.surfaces);
    unit = field.unit;
    std::erase_if(field.values, [](float value) { return !std::isfinite(value); });
    if (!field.values.empty()) {
      lows.push_back(static_cast<float>(quantile(field.values, 0.02)));
      highs.push_back(static_cast<float>(quantile(field.values, 0.98)));
    }
  });
  if (!request.range.empty()) {
    const auto ends = quantities_in("--range", request.range, "LOW,HIGH", unit);
    return {ends[0], ends[1]};
  }
  return tidied(lows.empty() ? Span{} : Span{quantile(lows, 0.05), quantile(highs, 0.95)});
}

/// Turns a staging of a slice into one of the whole, which is framed round what is shown.
void stage_solid(const MovieRequest& request, const std::vector<vtk::Entry>& frames,
                 const vtk::Image& slice, Staging& staging) {
  if (!slice.slice) {
    throw InputError("--side is for a run in 3D, and this one is flat.");
  }
  if (request.arrows || (!request.surfaces.empty() && !request.slice.empty())) {
    throw InputError(request.arrows
                         ? "--arrows cannot be given with --side."
                         : "--surfaces and --slice would share one colour bar. Keep one.");
  }
  const auto degrees = quantities_in("--side", request.side, "TURN,TILT", "", false);
  const double turn = degrees[0] * std::numbers::pi / 180;
  const double tilt = degrees[1] * std::numbers::pi / 180;
  const Eigen::Vector3d right(std::cos(turn), 0, -std::sin(turn));
  const Eigen::Vector3d to_viewer(std::sin(turn) * std::cos(tilt), std::sin(tilt),
                                  std::cos(turn) * std::cos(tilt));
  SolidSight sight{.low = Eigen::Vector3d::Constant(-INFINITY),
                   .high = Eigen::Vector3d::Constant(INFINITY),
                   .see_through = request.see_through,
                   .surfaces = request.surfaces};
  sight.basis << right.transpose(), to_viewer.cross(right).transpose(), to_viewer.transpose();

  Eigen::AlignedBox3d box;
  for_some_points(frames, [&](const vtk::PolyData& points) {
    for (std::size_t k = 0; k < points.positions.size(); k += 3) {
      if (const auto place = Eigen::Vector3f::Map(&points.positions[k]); place.norm() < 1e18F) {
        box.extend(place.cast<double>());
      }
    }
  });
  sight.with_slice = !request.slice.empty() || box.isEmpty();
  for (int end = 0; end < 2 && sight.with_slice; ++end) {
    Eigen::Vector3d corner;
    std::tie(corner[slice.axes[0]], corner[slice.axes[1]], corner[slice.axes[2]]) =
        std::tuple(staging.view[0][end], staging.view[1][end], slice.origin[2]);
    box.extend(corner);
  }
  if (!request.cut.empty()) {
    const auto axis = static_cast<Eigen::Index>(request.cut[0] - 'x');
    if (request.cut.size() != 1 || axis < 0 || axis > 2) {
      throw InputError(fmt::format("--cut needs x, y or z, but is '{}'.", request.cut));
    }
    const double spare = 1e-4 * box.diagonal().norm();  // so that a slice in the cut stays
    const double middle = box.center()[axis];
    (to_viewer[axis] >= 0 ? sight.high : sight.low)[axis] =
        middle + (to_viewer[axis] >= 0 ? spare : -spare);
  }
  for (int own = 0; own < 2 && !request.view.empty(); ++own) {
    const int axis = slice.axes[own];
    sight.low[axis] = std::max(sight.low[axis], staging.view[own][0]);
    sight.high[axis] = std::min(sight.high[axis], staging.view[own][1]);
  }
  box = box.intersection({sight.low, sight.high});
  if (box.isEmpty()) {
    throw InputError("--view and --cut leave nothing to show.");
  }
  Eigen::AlignedBox3d seen;
  for (int corner = 0; corner < 8; ++corner) {
    seen.extend(sight.basis * box.corner(static_cast<Eigen::AlignedBox3d::CornerType>(corner)));
  }
  const double margin = std::max(0.02 * seen.diagonal().norm(), 0.1 * slice.spacing[0]);
  for (const int axis : {0, 1}) {
    staging.view[axis] = {seen.min()[axis] - margin, seen.max()[axis] + margin};
  }
  if (!request.surfaces.empty()) {
    staging.range = surfaces_range(request, frames);
  }
  staging.solid = sight;
}

}  // namespace

std::vector<vtk::Entry> frames_for(const MovieRequest& request) {
  const std::filesystem::path fields = std::filesystem::path(request.folder) / "fields";
  const auto names = names_of(vtk::indices_in(fields), [](auto& index) { return index.stem(); });
  if (names.empty()) {
    throw InputError(fmt::format(
        "{} kept no fields. A movie needs a run with a diagnostic of type \"vtk\", and without "
        "output.fields = false.",
        request.folder));
  }
  const std::string name = request.diagnostic.empty() ? names.front() : request.diagnostic;
  if (std::ranges::count(names, name) == 0) {
    throw InputError(fmt::format("--diagnostic cannot be '{}'.{}", name, suggestion(name, names)));
  }
  const double from =
      request.from.empty() ? 0 : quantities_in("--from", request.from, "a time", "s")[0];
  const double to =
      request.to.empty() ? INFINITY : quantities_in("--to", request.to, "a time", "s")[0];
  std::vector<vtk::Entry> frames;
  double last = 0;
  vtk::read_index(fields / (name + ".pvd"), [&](const vtk::Entry& all) {
    const vtk::Entry entry = all.in_plane(request.slice);
    if (entry.grid.empty() && (!request.slice.empty() || !all.volume.empty())) {
      const auto planes = names_of(all.slices, [](const auto& one) { return one.first; });
      throw InputError(planes.empty()
                           ? fmt::format("{} kept no slices, which a 3D run's `vtk` writes.", name)
                           : fmt::format("--slice cannot be '{}'.{}", request.slice,
                                         suggestion(request.slice, planes)));
    }
    last = entry.time;
    if (!entry.grid.empty() && last >= from * (1 - 1e-9) && last <= to * (1 + 1e-9)) {
      frames.push_back(entry);
    }
  });
  if (frames.empty()) {
    throw InputError(
        fmt::format("No frame lies between --from and --to. The run's go from 0 to {:g} s.", last));
  }
  return frames;
}

Staging staging_for(const MovieRequest& request, const std::vector<vtk::Entry>& frames) {
  Staging staging{.field = request.field, .width = request.width};
  vtk::Image image;
  vtk::read_picture(frames.front(), image);
  const ShownField field(image, request.field);
  std::array<Span, 2> box{};
  for (const int axis : {0, 1}) {
    box[axis] = {image.origin[axis], image.origin[axis] + image.cells[axis] * image.spacing[axis]};
  }
  staging.view = box;
  if (!request.view.empty()) {
    const auto sides = quantities_in("--view", request.view, "X0,X1,Y0,Y1", "m");
    for (const std::size_t axis : {0, 1}) {
      Span& view = staging.view[axis];
      view = {std::max(sides[2 * axis], box[axis][0]), std::min(sides[2 * axis + 1], box[axis][1])};
      if (view[1] - view[0] < 1e-3 * image.spacing[axis]) {
        throw InputError(
            fmt::format("--view shows nothing of the box, which is {:g},{:g},{:g},{:g} in metres.",
                        box[0][0], box[0][1], box[1][0], box[1][1]));
      }
    }
  }
  if (request.range.empty() || !request.surfaces.empty()) {
    // Vorticity, and pressure, peak in a few cells at walls and corners.
    const double spare = field.name == "vorticity" || field.name == "pressure" ? 0.005 : 0;
    staging.range = tidied(usual_range(frames, staging.view, request.field, spare));
  } else {
    const auto ends = quantities_in("--range", request.range, "LOW,HIGH", field.unit);
    staging.range = {ends[0], ends[1]};
  }
  if (request.arrows) {
    staging.top_speed = usual_range(frames, staging.view, "speed", 0)[1];
  }
  staging.time_decimals = decimals_for(frames);
  if (!request.side.empty()) {
    stage_solid(request, frames, image, staging);
  } else if (!request.cut.empty() || !request.surfaces.empty() || request.see_through) {
    throw InputError("--cut, --surfaces and --see-through need --side, such as --side 25,20.");
  }
  return staging;
}

}  // namespace chyle
