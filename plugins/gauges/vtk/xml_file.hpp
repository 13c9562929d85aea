#pragma once

#include <fmt/ranges.h>
#include <libdeflate.h>

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <map>
#include <memory>
#include <vector>

namespace chyle {

/// Writes at an offset and ends the file there, or throws with the system's reason.
inline void write_from(const std::filesystem::path& path, std::uint64_t offset,
                       const std::vector<std::string_view>& pieces) {
  errno = 0;
  std::ofstream file(path, offset > 0 ? std::ios::binary | std::ios::in : std::ios::binary);
  file.seekp(static_cast<std::streamoff>(offset));
  for (const std::string_view piece : pieces) {
    file << piece;
    offset += piece.size();
  }
  file.close();
  if (!file) {
    throw std::runtime_error(
        fmt::format("Cannot write {}: {}.", path.string(), std::strerror(errno)));
  }
  std::filesystem::resize_file(path, offset);
}

/// Rounds to multiples of a power of two, so that no value moves by more than `share` of the
/// largest. The bits that this clears are noise to a compressor.
inline void round_off(std::vector<float>& values, double share) {
  if (share == 0) {
    return;
  }
  float peak = 0;
  for (const float value : values) {
    peak = std::abs(value) > peak ? std::abs(value) : peak;
  }
  if (!(peak * share > 1e-30 && peak < 1e30F)) {
    return;
  }
  // Beside this number, a float has no bit left for less than the wanted step.
  const float large = std::ldexp(1.5F, 23 + std::ilogb(2 * share * peak));
  for (float& value : values) {
    value = (value + large) - large;
  }
}

/// Writes VTK XML files whose arrays are appended, raw or deflated. Its buffers serve file after
/// file.
class XmlFile {
public:
  static constexpr std::string_view ending = "\n</AppendedData>\n</VTKFile>\n";

  /// With a `rounding` above 0, it rounds fields off and deflates.
  explicit XmlFile(double rounding)
      : rounding_(rounding),
        compressor_(rounding > 0 ? libdeflate_alloc_compressor(1) : nullptr,
                    libdeflate_free_compressor) {}

  void begin(const char* type) {
    text_ = fmt::format(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" "
        "byte_order=\"LittleEndian\" header_type=\"UInt64\"{}>\n",
        type, compressor_ ? " compressor=\"vtkZLibDataCompressor\"" : "");
    used_ = 0;
  }

  void line(const std::string& text) { text_ += text + '\n'; }

  template <class T>
  void array(const std::string& name, const std::vector<T>& values, int components = 1,
             const std::string& more = "") {
    line(fmt::format(
        R"(<DataArray type="{}" Name="{}" NumberOfComponents="{}" format="appended" offset="{}"{}/>)",
        std::is_integral_v<T> ? "Int32" : "Float32", name, components, used_, more));
    append(values.data(), values.size() * sizeof(T));
  }

  void rounded(const std::string& name, std::vector<float>& values, int components = 1) {
    round_off(values, rounding_);
    array(name, values, components);
  }

  /// Notes the unit in which a scalar is shown.
  void describe(const std::string& name, const std::string& unit, double size) {
    tags_[name] = fmt::format(R"( ShownIn="{}" UnitSize="{}")", unit, size);
  }

  /// Its range sets the rounding, since a temperature varies by little of its size.
  void scalar(const std::string& name, std::vector<float>& values) {
    const auto [low, high] = std::ranges::minmax(values);
    const double share = (high - low) / std::max({-low, high, 1e-30F});
    round_off(values, rounding_ * share > 1e-6 ? rounding_ * std::min(share, 1.0) : 0);
    array(name, values, 1, tags_.at(name));
  }

  /// A flat image has no cells along one axis.
  void begin_image(const std::array<int, 3>& cells, const Eigen::Vector3d& origin,
                   const Eigen::Vector3d& spacing) {
    const std::string extent = fmt::format("0 {}", fmt::join(cells, " 0 "));
    begin("ImageData");
    line(fmt::format(R"(<ImageData WholeExtent="{}" Origin="{}" Spacing="{}">)", extent,
                     fmt::join(origin, " "), fmt::join(spacing, " ")));
    line(fmt::format("<Piece Extent=\"{}\">\n<CellData Scalars=\"pressure\" Vectors=\"velocity\">",
                     extent));
  }

  void end_image() { line("</CellData>\n</Piece>\n</ImageData>"); }

  void write(const std::filesystem::path& path) const {
    write_from(path, 0,
               {text_, "<AppendedData encoding=\"raw\">\n_", {data_.data(), used_}, ending});
  }

private:
  void append(const void* bytes, std::uint64_t size) {
    if (!compressor_) {
      put(&size, sizeof size);
      put(bytes, size);
      return;
    }
    // The number of blocks, the size of each and of the last, and each one's deflated size.
    std::array<std::uint64_t, 4> header{size > 0 ? 1U : 0U, size, size, 0};
    if (size == 0) {
      put(header.data(), 3 * sizeof size);
      return;
    }
    const std::size_t room = libdeflate_zlib_compress_bound(compressor_.get(), size);
    char* to = reserve(sizeof header + room) + sizeof header;
    header[3] = libdeflate_zlib_compress(compressor_.get(), bytes, size, to, room);
    put(header.data(), sizeof header);
    used_ += header[3];
  }

  char* reserve(std::size_t size) {
    data_.resize(std::max(data_.size(), used_ + size));
    return data_.data() + used_;
  }

  void put(const void* bytes, std::size_t size) {
    std::copy_n(static_cast<const char*>(bytes), size, reserve(size));
    used_ += size;
  }

  double rounding_;
  std::map<std::string, std::string> tags_;
  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
  std::string text_;
  std::string data_;
  std::size_t used_ = 0;  ///< Bytes of `data_`.
};

}  // namespace chyle
