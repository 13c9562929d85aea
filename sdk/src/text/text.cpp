#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chyle/characters.hpp>
#include <chyle/errors.hpp>
#include <chyle/text.hpp>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>

namespace chyle {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

int line_at(std::string_view text, std::size_t offset) {
  return 1 + static_cast<int>(std::count(text.begin(), text.begin() + offset, '\n'));
}

/// The length of the well-formed UTF-8 character that starts `text`, or 0.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) {
    return 1;
  }
  const std::size_t length = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length ||
      std::any_of(text.begin() + 1, text.begin() + length, starts_character)) {
    return 0;
  }
  const auto next = static_cast<unsigned char>(text[1]);
  const bool overlong = (lead == 0xE0 && next < 0xA0) || (lead == 0xF0 && next < 0x90);
  const bool no_character = (lead == 0xED && next > 0x9F) || (lead == 0xF4 && next > 0x8F);
  return overlong || no_character ? 0 : length;
}

/// The wide encoding that a byte-order mark shows, or else the zeros beside ASCII letters.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) {
    return "UTF-32LE";
  }
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return "UTF-32BE";
  }
  const bool two_pairs = bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0);
  if (bytes.starts_with("\xFF\xFE") || (two_pairs && bytes[1] == 0)) {
    return "UTF-16LE";
  }
  if (bytes.starts_with("\xFE\xFF") || (two_pairs && bytes[0] == 0)) {
    return "UTF-16BE";
  }
  return nullptr;
}

std::string to_utf8(std::string& bytes, const char* encoding, const std::string& name) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError({name},
                     fmt::format("this system cannot read {}. Save it as UTF-8.", encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  std::string text;
  std::array<char, 4096> block{};
  char* from = bytes.data();
  std::size_t left = bytes.size();
  while (left > 0) {
    char* to = block.data();
    std::size_t room = block.size();
    const bool stopped = iconv(converter, &from, &left, &to, &room) == std::size_t(-1);
    const bool malformed = stopped && errno != E2BIG;
    text.append(block.data(), to);
    if (malformed) {
      throw InputError({name, line_at(text, text.size())},
                       fmt::format("this is neither UTF-8 nor valid {}: it is cut short, or has "
                                   "another encoding. Save it as UTF-8.",
                                   encoding));
    }
  }
  return text;
}

/// Text that mixes UTF-8 with a code page has no one right reading, and is refused.
bool is_utf8(std::string_view bytes, const std::string& name) {
  std::size_t first_fault = std::string::npos;
  bool multibyte = false;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t length = character_length(bytes.substr(at));
    multibyte = multibyte || length > 1;
    if (length == 0) {
      first_fault = std::min(first_fault, at);
    }
    at += std::max<std::size_t>(length, 1);
  }
  if (multibyte && first_fault != std::string::npos) {
    throw InputError({name, line_at(bytes, first_fault)},
                     "this line is not in the UTF-8 encoding, but other text here is. Type its "
                     "accents and symbols again, and save the file as UTF-8.");
  }
  return first_fault == std::string::npos;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '\r') {
      text[kept++] = text[at];
    } else if (text[at + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("{\\rtf")) {
    throw InputError({name}, "this is an office document or an archive. Save it as plain text.");
  }
  const char* wide = wide_encoding(bytes);
  if (wide != nullptr) {
    bytes = to_utf8(bytes, wide, name);
  }
  if (const auto zero = bytes.find('\0'); zero != std::string::npos) {
    throw InputError({name, line_at(bytes, zero)},
                     "this is not text: it holds a zero byte. Save it as plain text, in UTF-8.");
  }
  if (wide == nullptr && !is_utf8(bytes, name)) {
    bytes = to_utf8(bytes, "WINDOWS-1252", name);
  }
  if (bytes.starts_with(utf8_mark)) {
    bytes.erase(0, utf8_mark.size());
  }
  if (bytes.ends_with('\x1A')) {  // DOS's end of file
    bytes.pop_back();
  }
  unify_line_ends(bytes);
  return bytes;
}

std::string read_text(const std::filesystem::path& file, std::size_t megabytes) {
  const std::string name = file.string();
  const auto check_size = [&](std::uintmax_t size) {
    if (size > megabytes * 1'000'000) {
      throw InputError({name},
                       fmt::format("the file's size is past the limit of {} MB.", megabytes));
    }
  };
  std::error_code unknown;
  if (std::filesystem::is_directory(file, unknown)) {
    throw InputError({name}, "this is a folder, and a file is needed.");
  }
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> stream(std::fopen(name.c_str(), "rb"), close);
  const auto unreadable = [&] {
    return InputError({name}, fmt::format("cannot read this file: {}.", std::strerror(errno)));
  };
  if (!stream) {
    throw unreadable();
  }
  std::string bytes;
  if (const auto size = std::filesystem::file_size(file, unknown); !unknown) {  // a pipe has none
    check_size(size);
    bytes.reserve(size);
  }
  std::array<char, 65536> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), stream.get())) {
    bytes.append(block.data(), count);
    check_size(bytes.size());
  }
  if (std::ferror(stream.get()) != 0) {
    throw unreadable();
  }
  return decode_text(std::move(bytes), name);
}

std::string without_typesetting(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 13> plain{{
      {"\u00A0", " "},  // no-break space
      {"\u2002", " "},  // en space
      {"\u2003", " "},  // em space
      {"\u2007", " "},  // figure space
      {"\u2009", " "},  // thin space
      {"\u200A", " "},  // hair space
      {"\u202F", " "},  // narrow no-break space
      {"\u3000", " "},  // ideographic space
      {"\u200B", ""},   // zero-width space
      {"\uFEFF", ""},   // a byte-order mark, where two files were joined
      {"\u2212", "-"},  // minus
      {"\u2013", "-"},  // en dash
      {"\u2011", "-"},  // no-break hyphen
  }};
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    const auto starts = [&](const auto& pair) { return text.starts_with(pair.first); };
    const auto* match =
        (text[0] & 0x80) == 0 ? plain.end() : std::find_if(plain.begin(), plain.end(), starts);
    result += match == plain.end() ? text.substr(0, 1) : match->second;
    text.remove_prefix(match == plain.end() ? 1 : match->first.size());
  }
  return result;
}

std::string_view trimmed(std::string_view text) {
  const auto first = text.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) {
    return {};
  }
  return text.substr(first, text.find_last_not_of(" \t\r\n") - first + 1);
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && !starts_character(text[length])) {
    --length;
  }
  std::string start(text.substr(0, length));
  std::replace_if(
      start.begin(), start.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return length < text.size() ? start + "..." : start;
}

}  // namespace chyle
