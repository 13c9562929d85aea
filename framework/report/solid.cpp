#include "report/solid.hpp"

#include <algorithm>
#include <chyle/errors.hpp>
#include <cmath>
#include <numeric>

namespace chyle {
namespace {

constexpr std::size_t most_solid_frames = 256;

/// Those of the first index that has slices.
std::vector<vtk::Entry> entries_in(const std::filesystem::path& fields) {
  std::vector<vtk::Entry> entries;
  for (const std::filesystem::path& index : vtk::indices_in(fields)) {
    vtk::read_index(index, [&](const vtk::Entry& entry) {
      if (!entry.slices.empty() && !entry.points.empty()) {
        entries.push_back({.time = entry.time, .points = entry.points});
      }
    });
    if (!entries.empty()) {
      break;
    }
  }
  return entries;
}

void pack_mesh(const vtk::PolyData& data, FrameBytes& bytes, Spool& spool, Solid& solid) {
  std::vector<std::int32_t> numbers;
  std::ranges::copy_if(data.structure, std::back_inserter(numbers),
                       [](int owner) { return owner >= 0; });
  solid.points = numbers.size();
  for (int start = 0; const int end : data.polys.offsets) {
    if (end == start + 3) {
      numbers.insert(numbers.end(), &data.polys.connectivity[start],
                     &data.polys.connectivity[start] + 3);
      ++solid.triangles;
    }
    start = end;
  }
  for (int start = 0; const int end : data.lines.offsets) {
    for (int n = start + 1; n < end; ++n, ++solid.segments) {
      numbers.insert(numbers.end(), {data.lines.connectivity[n - 1], data.lines.connectivity[n]});
    }
    start = end;
  }
  const auto raw = std::as_bytes(std::span(numbers));
  std::ranges::transform(raw, bytes.extend(raw.size()), std::to_integer<std::uint8_t>);
  solid.mesh = bytes.store(spool);
}

Solid::Frame pack_frame(double time, const vtk::PolyData& data, FrameBytes& bytes, Spool& spool) {
  Solid::Frame frame{time, data.structure.size()};
  std::vector<float> along(frame.points);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t k = 0; k < along.size(); ++k) {
      const float at = data.positions[3 * k + axis];
      along[k] = std::abs(at) < 1e30F ? at : 0;  // the last frame of a run that blew up
    }
    frame.ranges[axis] = along.empty() ? std::array<float, 2>{} : bytes.add_coordinates(along);
  }
  std::vector<std::size_t> all(frame.points);
  std::iota(all.begin(), all.end(), 0);
  frame.point_values = bytes.add_point_values(data, all);
  frame.bytes = bytes.store(spool);
  return frame;
}

}  // namespace

Solid read_solid(const std::filesystem::path& fields, std::size_t most_bytes, Spool& spool) {
  Solid solid;
  std::vector<vtk::Entry> entries;
  try {
    entries = entries_in(fields);
  } catch (const InputError&) {
    return solid;  // the slices' reader names the damage
  }
  vtk::PolyData data;
  FrameBytes bytes;
  // From the last, whose size is a better guide than the first's
  for (std::ptrdiff_t n = std::ssize(entries) - 1, stride = 1; n >= 0;
       n = n > 0 ? (n - 1) / stride * stride : -1) {
    try {
      vtk::read_poly_data(entries[n].points, data);
    } catch (const InputError& error) {
      solid.damage = error.what();
      continue;
    }
    solid.frames.push_back(pack_frame(entries[n].time, data, bytes, spool));
    if (solid.frames.size() > 1) {
      continue;
    }
    pack_mesh(data, bytes, spool, solid);
    const std::size_t each = solid.frames[0].bytes.size * 5 / 4 + 500;  // with its JSON
    if (solid.mesh.size + 2 * each > most_bytes) {
      return {.damage =
                  "The structures have too many points for a view in 3D. ParaView opens them."};
    }
    const auto room = static_cast<std::ptrdiff_t>(
        std::min((most_bytes - solid.mesh.size) / each, most_solid_frames));
    stride = std::max<std::ptrdiff_t>((n + room - 2) / (room - 1), 1);
  }
  std::erase_if(solid.frames,
                [&](const Solid::Frame& frame) { return frame.points < solid.points; });
  std::ranges::reverse(solid.frames);
  if (std::ranges::all_of(solid.frames,
                          [](const Solid::Frame& frame) { return frame.points == 0; })) {
    solid.frames.clear();
  }
  return solid;
}

}  // namespace chyle
