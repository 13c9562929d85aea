#include "report/animation.hpp"

#include <algorithm>
#include <chyle/errors.hpp>
#include <cmath>
#include <numeric>

#include "report/frame_bytes.hpp"

namespace chyle {
namespace {

constexpr std::size_t most_frames = 256;
constexpr std::size_t most_cells = 1 << 16;  // in one picture
constexpr std::size_t most_cells_in_all = 8'500'000;
constexpr std::size_t most_points = 20'000;
constexpr std::size_t most_corners = 60'000;  // with more, solids are drawn as outlines

enum PathKind : std::uint8_t { dots, line, polygon, triangles };

/// One quantity of an image: every `Stride`th float.
template <std::size_t Stride>
struct Component {
  const float* data;
  std::size_t width, height;
  float parity;  ///< Its sign in a mirror image.

  /// Whether the upper half mirrors the lower.
  [[nodiscard]] bool symmetric() const {
    int differences = static_cast<int>(height % 2);
    for (std::size_t j = 0; j < height / 2 && differences == 0; ++j) {
      const float* lower = data + j * width * Stride;
      const float* upper = data + (height - 1 - j) * width * Stride;
      for (std::size_t i = 0; i < width; ++i) {
        differences += lower[i * Stride] != parity * upper[i * Stride] ? 1 : 0;
      }
    }
    return differences == 0;
  }

  /// The first `rows` rows of a picture with `columns`, each cell the mean of those under it.
  void shrink(std::array<int, 2> picture, std::size_t rows, std::vector<float>& out) const {
    const auto columns = static_cast<std::size_t>(picture[0]);
    out.resize(columns * rows);
    if (columns == width && static_cast<std::size_t>(picture[1]) == height) {
      for (std::size_t k = 0; k < out.size(); ++k) {
        out[k] = data[k * Stride];
      }
      return;
    }
    std::vector<std::size_t> edges(columns + 1);
    for (std::size_t column = 0; column <= columns; ++column) {
      edges[column] = column * width / columns;
    }
    std::vector<float> sums(width);
    for (std::size_t row = 0; row < rows; ++row) {
      const std::size_t bottom = row * height / picture[1];
      const std::size_t top = (row + 1) * height / picture[1];
      std::ranges::fill(sums, 0);
      for (std::size_t j = bottom; j < top; ++j) {
        for (std::size_t i = 0; i < width; ++i) {
          sums[i] += data[(j * width + i) * Stride];
        }
      }
      for (std::size_t column = 0; column < columns; ++column) {
        const auto cells = static_cast<float>((edges[column + 1] - edges[column]) * (top - bottom));
        out[row * columns + column] =
            std::accumulate(sums.data() + edges[column], sums.data() + edges[column + 1], 0.0F) /
            cells;
      }
    }
  }
};

/// Turns a time's files into a Frame. Its buffers last from one frame to the next.
class Packer {
public:
  Frame pack(const vtk::Entry& entry, Spool& spool) {
    Frame frame{entry.time};
    vtk::read_picture(entry, image_, &points_);
    frame.plane = entry.plane;
    frame.level = image_.origin[2];
    pack_image(frame);
    if (!entry.points.empty()) {
      pack_points(frame);
    }
    frame.bytes = bytes_.store(spool);
    return frame;
  }

private:
  void pack_image(Frame& frame) {
    const std::size_t width = image_.cells[0];
    const std::size_t height = image_.cells[1];
    int factor = 0;
    do {
      ++factor;
      frame.cells = {std::max(1, image_.cells[0] / factor), std::max(1, image_.cells[1] / factor)};
    } while (static_cast<std::size_t>(frame.cells[0]) * frame.cells[1] > most_cells);
    for (const int axis : {0, 1}) {
      frame.box[axis] = image_.origin[axis];
      frame.box[axis + 2] = image_.origin[axis] + image_.cells[axis] * image_.spacing[axis];
    }
    const Component<3> u{image_.velocity.data(), width, height, 1};
    const Component<3> v{image_.velocity.data() + 1, width, height, -1};
    const Component<1> pressure{image_.pressure.data(), width, height, 1};
    const Component<1> vorticity{image_.vorticity.data(), width, height, -1};
    frame.mirrored = !image_.slice && frame.cells[1] % 2 == 0 && pressure.symmetric() &&
                     u.symmetric() && v.symmetric() && vorticity.symmetric() &&
                     std::ranges::all_of(image_.scalars, [&](const vtk::ScalarField& scalar) {
                       return Component<1>{scalar.values.data(), width, height, 1}.symmetric();
                     });
    const auto add = [&](const auto& component, bool by_root) {
      component.shrink(frame.cells, frame.cells[1] / (frame.mirrored ? 2 : 1), values_);
      return pack_field(by_root);
    };
    frame.ranges = {add(u, true), add(v, true), add(pressure, false), add(vorticity, true)};
    if (image_.slice) {
      frame.ranges.push_back(add(Component<3>{image_.velocity.data() + 2, width, height, 1}, true));
    }
    for (const auto& [name, unit, size, values] : image_.scalars) {
      const auto [low, high] = add(Component<1>{values.data(), width, height, 1}, false);
      frame.scalars.push_back({name, unit, {low / size, high / size}});
    }
  }

  /// Stores `values_` in 255 levels: evenly, or by their signed root, which keeps slow eddies.
  std::array<float, 2> pack_field(bool by_root) {
    auto range = range_of(values_);
    if (!(range[0] > -1e30F && range[1] < 1e30F)) {  // the last frame of a run that blew up
      std::ranges::replace_if(
          values_, [](float value) { return !(std::abs(value) < 1e30F); }, 0);
      range = range_of(values_);
    }
    const float reach = by_root ? std::max(-range[0], range[1]) : range[1] - range[0];
    const float scale = reach > 1e-30F ? 1 / reach : 0;
    const float low = range[0];
    const std::size_t count = values_.size();
    levels_.resize(count + 1);
    const float* values = values_.data();
    std::uint8_t* levels = levels_.data() + 1;
    std::uint8_t* out = bytes_.extend(count);
    for (std::size_t k = 0; k < count; ++k) {
      const float level =
          by_root ? 127 + std::copysign(127 * std::sqrt(std::abs(values[k]) * scale), values[k])
                  : 254 * (values[k] - low) * scale;
      levels[k] = static_cast<std::uint8_t>(static_cast<int>(level + 0.5F));  // NOLINT: level >= 0
    }
    for (std::size_t k = 0; k < count; ++k) {
      out[k] = levels[k] - (levels - 1)[k];
    }
    return range;
  }

  void pack_points(Frame& frame) {
    const std::size_t stride =
        1 + (points_.lines.connectivity.size() + points_.verts.connectivity.size()) / most_points;
    std::array<std::vector<float>, 2> coordinates;
    std::vector<std::size_t> kept;
    const auto add = [&](std::size_t k, PathKind kind, bool starts) {
      const float x = points_.positions[3 * k];
      const float y = points_.positions[3 * k + 1];
      if (!(std::abs(x) + std::abs(y) < 1e30F)) {
        return;
      }
      if (starts || frame.paths.empty() || frame.paths.back()[0] != points_.structure[k] ||
          frame.paths.back()[1] != int{kind}) {
        frame.paths.push_back({points_.structure[k], int{kind}, 0});
      }
      ++frame.paths.back()[2];
      kept.push_back(k);
      coordinates[0].push_back(x);
      coordinates[1].push_back(y);
    };
    std::size_t start = 0;
    for (const std::size_t end : points_.polys.offsets) {
      const PathKind kind = end == start + 3 ? triangles : polygon;
      for (std::size_t i = start; i < end && points_.polys.connectivity.size() <= most_corners;
           ++i) {
        add(points_.polys.connectivity[i], kind, kind == polygon && i == start);
      }
      start = end;
    }
    start = 0;
    for (const std::size_t end : points_.lines.offsets) {
      for (std::size_t i = start; i < end; ++i) {
        if ((i - start) % stride == 0 || i + 1 == end) {
          add(points_.lines.connectivity[i], line, i == start);
        }
      }
      start = end;
    }
    for (std::size_t i = 0; i < points_.verts.connectivity.size(); i += stride) {
      add(points_.verts.connectivity[i], dots, false);
    }
    for (std::size_t axis = 0; axis < 2 && !frame.paths.empty(); ++axis) {
      const auto [low, high] = bytes_.add_coordinates(coordinates[axis]);
      frame.point_box[axis] = low;
      frame.point_box[axis + 2] = high;
    }
    frame.point_values = bytes_.add_point_values(points_, kept);
  }

  vtk::Image image_;
  vtk::PolyData points_;
  std::vector<float> values_;
  std::vector<std::uint8_t> levels_;
  FrameBytes bytes_;
};

void add_frames(const std::filesystem::path& index, const std::string& plane,
                std::size_t most_bytes, Spool& spool, Animation& animation) {
  const std::size_t total = animation.frames_in_folder;
  std::vector<std::pair<std::size_t, Frame>> kept;  // with their places in the index
  std::size_t next = 0;
  std::size_t stride = 1;
  const auto wanted = [&](std::size_t i) { return i % stride == 0 || i + 1 == total; };
  const auto too_big = [&] {
    std::size_t bytes = 0;
    for (const auto& [place, frame] : kept) {
      bytes += frame.bytes.size + 300 + 10 * frame.paths.size() +
               80 * (frame.point_values.size() + frame.scalars.size());  // with its JSON
    }
    return bytes > most_bytes;
  };
  Packer packer;
  const auto visit = [&](const vtk::Entry& entry) {
    const std::size_t place = next++;
    if (!wanted(place)) {
      return;
    }
    try {
      kept.emplace_back(place, packer.pack(entry.in_plane(plane), spool));
    } catch (const InputError& error) {
      animation.damage = error.what();
      return;
    }
    if (kept.size() == 1) {
      const auto [width, height] = kept[0].second.cells;
      const auto frames = std::min(most_frames, most_cells_in_all / width / height);
      stride = std::max(stride, (total + frames - 1) / frames);
    }
    // How well frames compress is not known beforehand.
    while (kept.size() > 2 && too_big()) {
      stride *= 2;
      std::erase_if(kept, [&](const auto& frame) { return !wanted(frame.first); });
    }
  };
  try {
    vtk::read_index(index, visit);
  } catch (const InputError& error) {
    animation.damage = error.what();
  }
  for (auto& [place, frame] : kept) {
    animation.frames.push_back(std::move(frame));
  }
}

}  // namespace

Animation read_animation(const std::filesystem::path& fields, std::size_t most_bytes,
                         Spool& spool) {
  Animation animation;
  for (const std::filesystem::path& index : vtk::indices_in(fields)) {
    std::vector<std::string> planes;
    try {
      vtk::read_index(index, [&](const vtk::Entry& entry) {
        if (animation.frames_in_folder++ == 0) {
          planes = entry.plane.empty() && entry.volume.empty()
                       ? std::vector<std::string>(1)
                       : names_of(entry.slices, [](const auto& one) { return one.first; });
        }
      });
    } catch (const InputError& error) {
      animation.damage = error.what();
      break;
    }
    for (const std::string& plane : planes) {
      add_frames(index, plane, most_bytes / planes.size(), spool, animation);
    }
    if (!planes.empty()) {
      break;
    }
    animation.frames_in_folder = 0;  // it has volumes alone
  }
  return animation;
}

}  // namespace chyle
