#pragma once

#include <chyle/setup.hpp>
#include <sstream>

#include "xml_file.hpp"

namespace chyle {

/// The .pvd file that lists the frames, which ParaView opens as a series.
class FrameIndex {
public:
  /// Each frame has these images, and then the points.
  FrameIndex(Setup& setup, std::vector<std::string> images)
      : name_(setup.name()),
        parts_(std::move(images)),
        frames_(setup.keep("written", std::vector<std::uint64_t>(2)).data()),
        bytes_(frames_ + 1) {
    parts_.emplace_back("points");
  }

  /// The files of the frame that comes next.
  [[nodiscard]] std::vector<std::string> next_files() const { return files(*frames_); }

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
      if (std::ranges::all_of(files(frame),
                              [&](const auto& file) { return is_whole(folder / file); })) {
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

  [[nodiscard]] std::vector<std::string> files(std::uint64_t frame) const {
    return names_of(parts_, [&](const std::string& part) {
      return fmt::format("{}_{}_{:06}.{}", name_, part, frame, part == "points" ? "vtp" : "vti");
    });
  }

  [[nodiscard]] std::string entries(std::uint64_t frame, double time) const {
    std::string text;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      const std::string name = dimensions > 2 ? fmt::format(" name=\"{}\"", parts_[part]) : "";
      text += fmt::format("<DataSet timestep=\"{:.12g}\" part=\"{}\"{} file=\"{}\"/>\n", time, part,
                          name, files(frame)[part]);
    }
    return text;
  }

  std::string name_;
  std::vector<std::string> parts_;
  std::uint64_t* frames_;
  std::uint64_t* bytes_;  ///< The index's length, without its ending.
};

}  // namespace chyle
