#pragma once

#include <chyle/setup.hpp>
#include <sstream>

#include "xml_file.hpp"

namespace chyle {

/// The .pvd file that lists the frames, which ParaView opens as a series.
class Index {
public:
  explicit Index(Setup& setup)
      : name_(setup.name()),
        frames_(setup.keep("written", std::vector<std::uint64_t>(2)).data()),
        bytes_(frames_ + 1) {}

  /// The grid's file and the points', for the frame that comes next.
  [[nodiscard]] std::array<std::string, 2> next_files() const { return files(*frames_); }

  /// Lists that frame. The index grows at its end, so that a long run never writes it all again.
  void add(const std::filesystem::path& folder, double time) {
    *bytes_ = exists(path(folder)) ? *bytes_ : 0;
    const std::string text = std::string(*bytes_ > 0 ? "" : opening) + entries(*frames_, time);
    write_from(path(folder), *bytes_, {text, ending});
    *bytes_ += text.size();
    ++*frames_;
  }

  /// If the index does not list the frames up to `now`, writes it again, with those whose files
  /// are whole.
  void mend(const std::filesystem::path& folder, double every, double now) {
    if (*frames_ == 0 || !is_directory(folder)) {
      return;
    }
    std::string text(opening);
    for (std::uint64_t frame = 0; frame < *frames_; ++frame) {
      const auto [grid, points] = files(frame);
      if (is_whole(folder / grid) && is_whole(folder / points)) {
        text += entries(frame, std::min(static_cast<double>(frame) * every, now));
      }
    }
    *bytes_ = text.size();
    text += ending;
    std::ostringstream found;
    found << std::ifstream(path(folder), std::ios::binary).rdbuf();
    if (found.str() != text) {
      write_from(path(folder), 0, {text});
    }
  }

private:
  static constexpr std::string_view opening =
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n";
  static constexpr std::string_view ending = "</Collection>\n</VTKFile>\n";

  static bool is_whole(const std::filesystem::path& path) {
    std::string last(XmlFile::ending.size(), ' ');
    std::ifstream file(path, std::ios::binary);
    file.seekg(-std::ssize(last), std::ios::end).read(last.data(), std::ssize(last));
    return last == XmlFile::ending;
  }

  [[nodiscard]] std::filesystem::path path(const std::filesystem::path& folder) const {
    return folder / (name_ + ".pvd");
  }

  [[nodiscard]] std::array<std::string, 2> files(std::uint64_t frame) const {
    return {fmt::format("{}_grid_{:06}.vti", name_, frame),
            fmt::format("{}_points_{:06}.vtp", name_, frame)};
  }

  [[nodiscard]] std::string entries(std::uint64_t frame, double time) const {
    std::string text;
    for (const int part : {0, 1}) {
      text += fmt::format("<DataSet timestep=\"{:.12g}\" part=\"{}\" file=\"{}\"/>\n", time, part,
                          files(frame)[part]);
    }
    return text;
  }

  std::string name_;
  std::uint64_t* frames_;
  std::uint64_t* bytes_;  ///< The index's length, without its ending.
};

}  // namespace chyle
