#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chyle/errors.hpp>
#include <chyle/text.hpp>
#include <cstring>
#include <fstream>

namespace chyle {

[[nodiscard]] inline std::string read_mesh_bytes(const std::filesystem::path& file) {
  constexpr std::size_t most_megabytes = 200;
  std::error_code failed;
  const std::uintmax_t size = std::filesystem::file_size(file, failed);
  if (!failed && size > most_megabytes * 1'000'000) {
    throw InputError(
        fmt::format("{}: the file is past the limit of {} MB.", file.string(), most_megabytes));
  }
  std::string bytes(failed ? 0 : size, ' ');
  if (failed || !std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
    throw InputError(file.string() + ": the file cannot be read.");
  }
  return bytes;
}

/// The words and numbers of a .msh file, whose sections hold either text or raw bytes.
class GmshStream {
public:
  explicit GmshStream(const std::filesystem::path& file) : name_(file.string()) {
    bytes_ = read_mesh_bytes(file);
    if (!bytes_.starts_with("$MeshFormat")) {
      bytes_ = decode_text(bytes_, name_);  // an editor may have saved it
    }
  }

  bool binary = false;
  std::string section;

  /// Empty at the end of the file.
  std::string_view word() {
    mark_ = at_ = std::min(bytes_.find_first_not_of(blanks, at_), bytes_.size());
    at_ = std::min(bytes_.find_first_of(blanks, at_), bytes_.size());
    return std::string_view(bytes_).substr(mark_, at_ - mark_);
  }

  /// Goes to the start of the next line, where raw bytes begin.
  std::string_view rest_of_line() {
    const std::size_t start = at_;
    at_ = std::min(bytes_.find('\n', at_), bytes_.size() - 1) + 1;
    return std::string_view(bytes_).substr(start, at_ - start);
  }

  template <class Number>
  Number text() {
    const std::string_view digits = word();
    Number number{};
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
    if (digits.empty()) {
      cut_off();
    }
    if (digits.starts_with('$')) {
      fail(fmt::format("{} ends early: it has fewer entries than its counts say.", section));
    }
    if (error != std::errc{} || end != digits.end()) {
      fail(fmt::format("{} needs a {} here, but has '{}'. An entry may be missing before it.",
                       section, std::is_integral_v<Number> ? "whole number" : "number",
                       excerpt(digits)));
    }
    return number;
  }

  template <class Number>
  Number next() {
    if (!binary) {
      return text<Number>();
    }
    Number number{};
    if (bytes_.size() - at_ < sizeof number) {
      cut_off();
    }
    std::memcpy(&number, &bytes_[mark_ = at_], sizeof number);
    at_ += sizeof number;
    return number;
  }

  /// With `skips`, whatever the section still holds is passed over.
  void end_section(bool skips = false) {
    const std::string end = "$End" + section.substr(1);
    at_ = skips ? std::min(bytes_.find(end, at_), bytes_.size()) : at_;
    if (const std::string_view found = word(); found != end) {
      end.starts_with(found)
          ? cut_off()
          : fail(fmt::format("{} has more entries than its counts say.", section));
    }
  }

  /// Of the last word or number.
  [[nodiscard]] std::size_t place() const { return mark_; }

  [[noreturn]] void fail(const std::string& complaint) const { fail(complaint, mark_); }

  [[noreturn]] void fail(const std::string& complaint, std::size_t place) const {
    if (binary) {
      throw InputError({name_}, fmt::format("at byte {}, {}", place, complaint));
    }
    const auto lines = std::ranges::count(std::string_view(bytes_).substr(0, place), '\n');
    throw InputError({name_, bytes_.empty() ? 0 : static_cast<int>(lines) + 1}, complaint);
  }

private:
  static constexpr const char* blanks = " \t\r\n";

  [[noreturn]] void cut_off() const {
    fail(fmt::format("the file is cut off within {}.", excerpt(section)));
  }

  std::string name_;
  std::string bytes_;
  std::size_t at_ = 0;
  std::size_t mark_ = 0;
};

}  // namespace chyle
