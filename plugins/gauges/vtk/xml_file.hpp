#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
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

/// A VTK XML file whose arrays are appended raw. They must outlive it.
class XmlFile {
public:
  explicit XmlFile(const char* type)
      : text_(fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\" "
                          "byte_order=\"LittleEndian\" header_type=\"UInt64\">\n",
                          type)) {}

  void line(const std::string& text) { text_ += text + '\n'; }

  template <class T>
  void array(const char* name, const std::vector<T>& values, int components = 1) {
    line(fmt::format(
        R"(<DataArray type="{}" Name="{}" NumberOfComponents="{}" format="appended" offset="{}"/>)",
        std::is_integral_v<T> ? "Int32" : "Float32", name, components, offset_));
    sizes_.push_back(values.size() * sizeof(T));
    arrays_.emplace_back(reinterpret_cast<const char*>(values.data()), sizes_.back());
    offset_ += sizeof(std::uint64_t) + sizes_.back();
  }

  void write(const std::filesystem::path& path) const {
    std::vector<std::string_view> pieces{text_, "<AppendedData encoding=\"raw\">\n_"};
    for (std::size_t k = 0; k < arrays_.size(); ++k) {
      pieces.emplace_back(reinterpret_cast<const char*>(&sizes_[k]), sizeof(std::uint64_t));
      pieces.push_back(arrays_[k]);
    }
    pieces.emplace_back("\n</AppendedData>\n</VTKFile>\n");
    write_from(path, 0, pieces);
  }

private:
  std::string text_;
  std::vector<std::uint64_t> sizes_;
  std::vector<std::string_view> arrays_;
  std::uint64_t offset_ = 0;
};

}  // namespace chyle
