#include "config/toml_screen.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chyle/text.hpp>

#include <chyle/characters.hpp>
#include "config/limits.hpp"
#include "config/toml_advice.hpp"

namespace chyle {
namespace {

/// Whether the backslashes between two double quotes were meant to part folders. TOML would read
/// "C:\temp\new" as holding a tab and a line end.
bool is_windows_path(std::string_view body) {
  const bool rooted = (body.size() > 2 && is_letter(body[0]) && body.substr(1, 2) == ":\\") ||
                      body.starts_with(".\\") || body.starts_with("..\\");
  const auto dot = body.rfind('.');
  const bool suffixed = dot != std::string::npos && dot + 1 < body.size() &&
                        is_letter(body[dot + 1]) &&
                        std::all_of(body.begin() + dot + 1, body.end(), is_name_character);
  for (auto at = body.find('\\'); at != std::string::npos && at + 1 < body.size();
       at = body.find('\\', at + 2)) {
    const char escaped = body[at + 1];
    const auto code = body.substr(at + 2, 4);
    const bool unicode = (escaped == 'u' || escaped == 'U') && code.size() == 4 &&
                         code.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos;
    const bool control = std::string_view("bfnrt").find(escaped) != std::string::npos;
    if (escaped != '\\' && escaped != '"' && !unicode && (rooted || suffixed || !control)) {
      return true;
    }
  }
  return false;
}

class TomlScreen {
public:
  TomlScreen(std::string_view text, const std::string& name) : text_(text), name_(name) {}

  std::string run() {
    while (at_ < text_.size()) {
      const char c = text_[at_];
      if (c == '#') {
        at_ = std::min(text_.find('\n', at_), text_.size());
      } else if (c == '"' || c == '\'') {
        copy_string(c);
      } else if ((c & 0x80) != 0) {
        copy_symbol();
      } else {
        follow(c);
        plain_ += text_[at_++];
      }
    }
    return std::move(plain_);
  }

private:
  [[nodiscard]] Origin here() const {
    const auto before = text_.substr(0, at_);
    const auto row = before.substr(before.rfind('\n') + 1);
    return {name_, 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n')),
            1 + static_cast<int>(std::count_if(row.begin(), row.end(), starts_character))};
  }

  void copy_string(char quote) {
    const std::string triple(3, quote);
    const bool long_form = text_.substr(at_).starts_with(triple);
    const std::string_view closer = std::string_view(triple).substr(0, long_form ? 3 : 1);
    std::size_t end = at_ + closer.size();
    while (end < text_.size() && !text_.substr(end).starts_with(closer) &&
           (long_form || text_[end] != '\n')) {
      end += quote == '"' && text_[end] == '\\' ? 2 : 1;
    }
    end = std::min(end, text_.size());
    const auto body = text_.substr(at_ + closer.size(), end - at_ - closer.size());
    const bool closed = text_.substr(end).starts_with(closer);
    if (quote == '"' && !long_form && is_windows_path(body)) {
      std::string path = excerpt(body);
      std::replace(path.begin(), path.end(), '\\', '/');
      throw InputError(here(), fmt::format("in double quotes a backslash starts an escape. Write a "
                                           "Windows path with forward slashes, \"{}\", and other "
                                           "text in single quotes, '{}'.",
                                           path, excerpt(body)));
    }
    if (!closed) {
      const bool curly = body.find("”") != std::string::npos || body.find("’") != std::string::npos;
      throw InputError(here(), fmt::format("this text has no closing {}.{}", closer,
                                           curly ? " A curly quote does not close it." : ""));
    }
    end += closer.size();
    for (int extra = 0; long_form && extra < 2 && end < text_.size() && text_[end] == quote;
         ++extra) {
      ++end;
    }
    plain_ += text_.substr(at_, end - at_);
    at_ = end;
  }

  void copy_symbol() {
    const auto rest = text_.substr(at_);
    if (starts_with_curly_quote(rest)) {
      throw InputError(here(), "TOML cannot read curly quotes. Use straight ones, as in \"5 Pa\".");
    }
    const auto symbol = first_character(rest);
    const std::string ascii = without_typesetting(symbol);
    if (ascii == symbol) {
      throw InputError(here(), fmt::format("'{}' may stand only in quotes or in a comment.{}",
                                           symbol, toml_advice(text_, here().line)));
    }
    for (const char c : ascii) {
      follow(c);
    }
    plain_ += ascii;
    at_ += symbol.size();
  }

  /// Keeps track of brackets and keys.
  void follow(char c) {
    if (c == '[' || c == '{') {
      open_ += c;
      in_key_ = in_key_ || c == '{';
      if (open_.size() > limits::nesting) {
        throw nesting_error(here());
      }
    } else if ((c == ']' || c == '}') && !open_.empty()) {
      count_key(in_key_);
      open_.pop_back();
      in_key_ = false;
    } else if (c == '=') {
      count_key(true);
      in_key_ = false;
    } else if ((c == '\n' && open_.empty()) || (c == ',' && open_.ends_with('{'))) {
      in_key_ = true;
      parts_ = 1;
    } else if (c == '.' && in_key_) {
      count_key(true);
      if (++parts_ > limits::nesting) {
        throw nesting_error(here());
      }
    }
    if (c == '=') {
      parts_ = 1;
    }
  }

  void count_key(bool is_key) {
    if (is_key && ++keys_ > limits::keys) {
      throw InputError(here(), fmt::format("the file is past the limit of {} keys.", limits::keys));
    }
  }

  std::string_view text_;
  const std::string& name_;
  std::string plain_;
  std::size_t at_ = 0;
  std::string open_;  ///< The brackets that are not yet closed.
  bool in_key_ = true;
  std::size_t parts_ = 1;
  std::size_t keys_ = 0;
};

}  // namespace

std::string screen_toml(std::string_view text, const std::string& name) {
  return TomlScreen(text, name).run();
}

InputError nesting_error(const Origin& origin) {
  return {origin, fmt::format("the nesting of tables, lists or dotted keys is past the limit of "
                              "{} levels.",
                              limits::nesting)};
}

}  // namespace chyle
