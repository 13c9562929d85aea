#pragma once

#include <chyle/errors.hpp>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace chyle {

/// An input2d file: lines of `key = value`, in blocks of the form `Name { ... }` or in none.
/// Every fault is an InputError with the file and the line.
class InputFile {
public:
  enum class Dialect : std::uint8_t { ib2d, ibamr };

  struct Entry {
    std::string block;  ///< The blocks round it, as "Outer/Inner"; empty at the top.
    std::string key;
    std::string text;
    Origin origin;
  };

  /// A file with no entries, in IBAMR's dialect.
  InputFile() = default;
  explicit InputFile(const std::filesystem::path& file);

  [[nodiscard]] Dialect dialect() const { return dialect_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

  /// The last entry of that key in that block, or null. The key then counts as read.
  [[nodiscard]] const Entry* find(const std::string& block, const std::string& key) const;

  [[nodiscard]] bool was_read(const Entry& entry) const {
    return read_.contains({entry.block, entry.key});
  }

  /// The entry that a name in the text of `entry` stands for, or null.
  [[nodiscard]] const Entry* visible_from(const Entry& entry, const std::string& name) const;

  /// The first entry in a block whose name holds `part`, or null.
  [[nodiscard]] const Entry* first_in(const std::string& part) const;

  /// The entry's number, unless it is none.
  [[nodiscard]] std::optional<double> plain_number(const Entry& entry) const;

  /// The items between commas, which may be arithmetic on other entries.
  [[nodiscard]] std::vector<double> numbers(const Entry& entry, std::size_t count) const;
  [[nodiscard]] double number(const Entry& entry) const { return numbers(entry, 1)[0]; }

  /// The items as text, without their quotes. A name stands for the text of its entry.
  [[nodiscard]] std::vector<std::string> words(const Entry& entry) const;

private:
  void parse(const std::string& text, const std::string& name);
  [[nodiscard]] std::string without_casts(const Entry& entry, const std::string& text,
                                          std::size_t depth) const;
  [[nodiscard]] double evaluate(const Entry& entry, const std::string& written,
                                std::size_t depth) const;
  [[nodiscard]] bool is_integer(const Entry& entry, const std::string& text,
                                std::size_t depth) const;

  Dialect dialect_ = Dialect::ibamr;
  std::vector<Entry> entries_;
  std::multimap<std::pair<std::string, std::string>, std::size_t> places_;
  mutable std::set<std::pair<std::string, std::string>> read_;
  mutable std::map<const Entry*, double> known_;
  mutable std::map<const Entry*, bool> integers_;
};

/// Names, numbers and single symbols.
[[nodiscard]] std::vector<std::string> split_tokens(std::string_view text);

}  // namespace chyle
