#include "report/vtk_reader.hpp"

#include <fmt/format.h>
#include <libdeflate.h>

#include <algorithm>
#include <charconv>
#include <chyle/errors.hpp>
#include <cmath>
#include <fstream>
#include <memory>

namespace chyle::vtk {
namespace {

[[noreturn]] void refuse(const std::filesystem::path& file, const std::string& why) {
  throw InputError({"fields/" + file.filename().string()}, why + ".");
}

std::ifstream open(const std::filesystem::path& file) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) {
    refuse(file, "the file is missing");
  }
  return std::ifstream(file, std::ios::binary);
}

/// From `start` up to the next `end`; empty if `start` is absent.
std::string_view between(std::string_view text, std::string_view start, std::string_view end) {
  const std::size_t at = text.find(start);
  if (at == std::string_view::npos) {
    return {};
  }
  text.remove_prefix(at + start.size());
  return text.substr(0, text.find(end));
}

std::string_view attribute(std::string_view tag, std::string_view name) {
  return between(tag, fmt::format(" {}=\"", name), "\"");
}

/// The first numbers of a list with spaces, or NaN for each that is absent.
template <std::size_t Count>
std::array<double, Count> numbers(std::string_view text) {
  std::array<double, Count> values{};
  for (double& value : values) {
    value = NAN;
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    text.remove_prefix(std::from_chars(text.data(), text.data() + text.size(), value).ptr -
                       text.data());
  }
  return values;
}

/// An XML header, and arrays behind it.
class AppendedFile {
public:
  explicit AppendedFile(const std::filesystem::path& file)
      : file_(file), in_(open(file)), size_(std::filesystem::file_size(file)) {
    header_.resize(std::min<std::size_t>(size_, 32000));
    in_.read(header_.data(), static_cast<std::streamsize>(header_.size()));
    const std::size_t mark = header_.find('_', header_.find("<AppendedData"));
    if (mark == std::string::npos) {
      refuse(file, "the file has no appended data");
    }
    header_.resize(mark + 1);
    deflated_ = attribute(header_, "compressor") == "vtkZLibDataCompressor";
  }

  [[nodiscard]] std::string_view header() const { return header_; }

  [[nodiscard]] std::vector<std::string> names_of_floats(std::string_view section) const {
    std::vector<std::string> names;
    std::string_view rest = text_of(section);
    for (std::string_view tag; !(tag = between(rest, "<DataArray", ">")).empty();) {
      if (attribute(tag, "type") == "Float32") {
        names.emplace_back(attribute(tag, "Name"));
      }
      rest.remove_prefix(tag.data() + tag.size() - rest.data());
    }
    return names;
  }

  /// Of the array that has `name`.
  [[nodiscard]] std::string_view array_attribute(const std::string& name, const char* key) const {
    return attribute(between(header_, fmt::format(" Name=\"{}\"", name), ">"), key);
  }

  /// Reads the array in `section` that has `name`, or its first if `name` is empty.
  template <typename Number>
  void read(std::string_view section, std::string_view name, std::vector<Number>& values) {
    std::string_view rest = text_of(section);
    for (std::string_view tag; !(tag = between(rest, "<DataArray", ">")).empty();) {
      if (name.empty() || attribute(tag, "Name") == name) {
        if (attribute(tag, "type") != (std::is_integral_v<Number> ? "Int32" : "Float32")) {
          refuse(file_, fmt::format("an array in {} has an unknown type", section));
        }
        const std::uint64_t length = seek(numbers<1>(attribute(tag, "offset"))[0]);
        values.resize(length / sizeof(Number));
        fill(reinterpret_cast<char*>(values.data()), values.size() * sizeof(Number));
        return;
      }
      rest.remove_prefix(tag.data() + tag.size() - rest.data());
    }
    values.clear();
  }

private:
  static constexpr std::uint64_t best_ratio = 1032;  // that deflate can reach

  [[nodiscard]] std::string_view text_of(std::string_view section) const {
    return between(header_, fmt::format("<{}", section), fmt::format("</{}>", section));
  }

  /// Goes to an array's first byte, and returns its length once it is inflated.
  std::uint64_t seek(double offset) {
    if (offset >= 0 && offset < static_cast<double>(size_)) {
      in_.seekg(static_cast<std::streamoff>(header_.size() + static_cast<std::uint64_t>(offset)));
      const std::uint64_t first = next_number();
      if (deflated_ && first > 1) {
        refuse(file_, "an array is compressed in several blocks");
      }
      if (deflated_ && first == 0) {
        return 0;
      }
      const std::uint64_t length = deflated_ ? next_number() : first;
      stored_ = deflated_ ? (next_number(), next_number()) : length;
      if (stored_ <= size_ - static_cast<std::uint64_t>(in_.tellg()) &&
          length <= best_ratio * stored_) {
        return length;
      }
    }
    refuse(file_, "the file is cut short");
  }

  std::uint64_t next_number() {
    std::uint64_t number = 0;
    if (!in_.read(reinterpret_cast<char*>(&number), sizeof number)) {
      refuse(file_, "the file is cut short");
    }
    return number;
  }

  void fill(char* bytes, std::size_t length) {
    if (!deflated_ || length == 0) {
      in_.read(bytes, static_cast<std::streamsize>(length));
      return;
    }
    std::string stored(stored_, ' ');
    in_.read(stored.data(), std::ssize(stored));
    const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> inflater(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    if (libdeflate_zlib_decompress(inflater.get(), stored.data(), stored.size(), bytes, length,
                                   nullptr) != LIBDEFLATE_SUCCESS) {
      refuse(file_, "a compressed array is damaged");
    }
  }

  const std::filesystem::path& file_;
  std::ifstream in_;
  std::uint64_t size_;
  std::string header_;
  bool deflated_ = false;
  std::uint64_t stored_ = 0;  ///< The bytes in the file of the array that seek() found.
};

}  // namespace

std::vector<std::filesystem::path> indices_in(const std::filesystem::path& fields) {
  std::vector<std::filesystem::path> indices;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(fields, error)) {
    if (entry.path().extension() == ".pvd") {
      indices.push_back(entry.path());
    }
  }
  std::ranges::sort(indices);
  return indices;
}

void read_index(const std::filesystem::path& file, const std::function<void(const Entry&)>& visit) {
  std::ifstream in = open(file);
  Entry entry{NAN};
  const auto flush = [&] {
    if (!entry.grid.empty() || !entry.points.empty() || !entry.volume.empty()) {
      visit(entry);
    }
  };
  for (std::string tag; std::getline(in, tag, '>') && !in.eof();) {
    if (tag.find("<DataSet ") == std::string::npos) {
      continue;
    }
    const double time = numbers<1>(attribute(tag, "timestep"))[0];
    if (!std::isfinite(time)) {
      refuse(file, "an entry has no time");
    }
    if (time != entry.time) {
      flush();
      entry = {time};
    }
    const auto name = std::filesystem::path(attribute(tag, "file")).filename();
    const auto path = file.parent_path() / name;
    const std::string part(attribute(tag, "name"));
    if (name.extension() != ".vti") {
      entry.points = path;
    } else if (part == "volume") {
      entry.volume = path;
    } else if (part == "xy" || part == "xz" || part == "yz") {
      entry.slices.emplace_back(part, path);
      entry = entry.in_plane(entry.slices.front().first);
    } else {
      entry.grid = path;
    }
  }
  flush();
}

void read_image(const std::filesystem::path& file, Image& image) {
  AppendedFile in(file);
  const auto tag = between(in.header(), "<ImageData", ">");
  const auto extent = numbers<6>(attribute(tag, "WholeExtent"));
  image.origin = numbers<3>(attribute(tag, "Origin"));
  image.spacing = numbers<3>(attribute(tag, "Spacing"));
  image.axes = {0, 1, 2};
  image.slice = false;
  int thin = 0;
  double all = 1;
  for (const int axis : {0, 1, 2}) {
    double cells = extent[2 * axis + 1] - extent[2 * axis];
    cells = cells == 0 && thin++ == 0 ? 1 : cells;
    all *= cells;
    if (!(cells >= 1 && all < 1e9 && image.spacing[axis] > 0 &&
          std::isfinite(image.origin[axis] + cells * image.spacing[axis]))) {
      refuse(file, "the grid has no valid extent, origin and spacing");
    }
    image.cells[axis] = static_cast<int>(cells);
  }
  in.read("CellData", "velocity", image.velocity);
  in.read("CellData", "pressure", image.pressure);
  in.read("CellData", "vorticity", image.vorticity);
  const std::size_t cells =
      static_cast<std::size_t>(image.cells[0]) * image.cells[1] * image.cells[2];
  if (image.velocity.size() != 3 * cells || image.pressure.size() != cells ||
      image.vorticity.size() != (thin == 0 ? 3 : 1) * cells) {
    refuse(file, "velocity, pressure and vorticity do not cover the grid");
  }
  image.scalars.clear();
  for (const std::string& name : in.names_of_floats("CellData")) {
    if (const double size = numbers<1>(in.array_attribute(name, "UnitSize"))[0]; size > 0) {
      image.scalars.push_back({name, std::string(in.array_attribute(name, "ShownIn")), size, {}});
      in.read("CellData", name, image.scalars.back().values);
      if (image.scalars.back().values.size() != cells) {
        refuse(file, "a scalar does not cover the grid");
      }
    }
  }
}

void read_poly_data(const std::filesystem::path& file, PolyData& data) {
  AppendedFile in(file);
  in.read("Points", "", data.positions);
  in.read("PointData", "structure", data.structure);
  const auto count = std::ssize(data.structure);
  bool valid = std::ssize(data.positions) == 3 * count;
  for (auto [section, cells] :
       {std::pair("Lines", &data.lines), {"Verts", &data.verts}, {"Polys", &data.polys}}) {
    in.read(section, "connectivity", cells->connectivity);
    in.read(section, "offsets", cells->offsets);
    valid = valid &&
            std::ranges::all_of(cells->connectivity, [&](auto k) { return k >= 0 && k < count; });
    valid = valid && std::ranges::is_sorted(cells->offsets) &&
            (cells->offsets.empty() || (cells->offsets.front() >= 0 &&
                                        cells->offsets.back() <= std::ssize(cells->connectivity)));
  }
  data.values.clear();
  data.vectors.clear();
  for (const std::string& name : in.names_of_floats("PointData")) {
    std::vector<float>& values = data.values[name];
    in.read("PointData", name, values);
    if (std::ssize(values) == 3 * count) {
      data.vectors[name] = values;
      for (std::ptrdiff_t k = 0; k < count; ++k) {
        values[k] = std::hypot(std::hypot(values[3 * k], values[3 * k + 1]), values[3 * k + 2]);
      }
      values.resize(count);
    }
    valid = valid && std::ssize(values) == count;
  }
  if (!valid) {
    refuse(file, "the curves and the points do not agree");
  }
}

Entry Entry::in_plane(const std::string& wanted) const {
  Entry other = *this;
  if (!wanted.empty()) {
    const auto found = std::ranges::find(slices, wanted, [](const auto& one) { return one.first; });
    other.grid = found != slices.end() ? found->second : std::filesystem::path();
    other.plane = wanted;
  }
  return other;
}

namespace {

/// Puts in the triangles' place the lines where they meet a plane across an axis.
void cut_surfaces(PolyData& data, int axis, float level) {
  const auto height = [&](std::size_t k) { return data.positions[3 * k + axis] - level; };
  const auto add_between = [&](std::size_t from, std::size_t to) {
    const float share = height(from) / (height(from) - height(to));
    const auto extend = [&](std::vector<float>& values, std::size_t width) {
      for (std::size_t n = 0; n < width; ++n) {
        values.push_back(std::lerp(values[width * from + n], values[width * to + n], share));
      }
    };
    data.lines.connectivity.push_back(static_cast<std::int32_t>(data.structure.size()));
    data.structure.push_back(data.structure[from]);
    extend(data.positions, 3);
    for (auto& [name, values] : data.values) {
      extend(values, 1);
    }
    for (auto& [name, values] : data.vectors) {
      extend(values, 3);
    }
  };
  const auto& [corners, ends] = data.polys;
  for (std::size_t start = 0; const std::size_t end : ends) {
    const std::size_t before = data.lines.connectivity.size();
    for (std::size_t n = 0; n < 3 && end == start + 3; ++n) {
      const auto from = static_cast<std::size_t>(corners[start + n]);
      const auto to = static_cast<std::size_t>(corners[start + (n + 1) % 3]);
      if ((height(from) > 0) != (height(to) > 0)) {
        add_between(from, to);
      }
    }
    if (data.lines.connectivity.size() > before) {
      data.lines.offsets.push_back(static_cast<std::int32_t>(data.lines.connectivity.size()));
    }
    start = end;
  }
  data.polys = {};
}

}  // namespace

void read_picture(const Entry& entry, Image& image, PolyData* points) {
  read_image(entry.grid, image);
  if (points != nullptr && !entry.points.empty()) {
    read_poly_data(entry.points, *points);
  }
  image.slice = !entry.plane.empty();
  image.axes = entry.plane == "xz"   ? std::array{0, 2, 1}
               : entry.plane == "yz" ? std::array{1, 2, 0}
                                     : image.axes;
  const auto turn = [order = image.axes](auto* three) {
    std::ranges::copy(std::array{three[order[0]], three[order[1]], three[order[2]]}, three);
  };
  turn(image.cells.data());
  turn(image.origin.data());
  turn(image.spacing.data());
  if (image.cells[2] != 1 || image.vorticity.size() != image.pressure.size()) {
    refuse(entry.grid, "it is not the slice that its index names");
  }
  if (image.slice && points != nullptr && !entry.points.empty()) {
    cut_surfaces(*points, image.axes[2], static_cast<float>(image.origin[2]));
  }
  if (image.axes[2] == 2) {
    return;
  }
  for (std::vector<float>* vectors :
       {&image.velocity,
        points != nullptr && !entry.points.empty() ? &points->positions : nullptr}) {
    for (std::size_t k = 0; vectors != nullptr && k < vectors->size(); k += 3) {
      turn(&(*vectors)[k]);
    }
  }
}

}  // namespace chyle::vtk
