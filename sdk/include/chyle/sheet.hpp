#pragma once

#include <array>
#include <chyle/errors.hpp>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace chyle {

/// Columns of numbers, as a spreadsheet, an instrument or a program saves them. Titles, notes,
/// counts and comments round the rows are passed over, but never a line that may be a damaged row.
/// Every fault is an InputError with the file and the line.
class Sheet {
public:
  struct Column {
    std::string heading;  ///< As it was written.
    std::string name;
    std::string unit;  ///< Empty if the header gives none; "1" for a pure number.
    /// Where the header repeats, as in X,Y,X,Y: which repeat this is in, from 0, and its title.
    int set = 0;
    std::string set_title;
    bool clock = false;  ///< Whether its cells are times such as 1:02.5, which are read as seconds.
  };

  static constexpr std::size_t most_megabytes = 100;
  static constexpr std::size_t most_rows = 2'000'000;
  static constexpr std::size_t most_columns = 1000;

  /// Whether a text, such as the end of "time_s", is a unit.
  using KnowsUnit = std::function<bool(const std::string&)>;

  /// Unless it `needs_header`, bare rows are read too, and their columns have empty headings.
  Sheet(const std::filesystem::path& file, const KnowsUnit& knows_unit, bool needs_header = true);
  Sheet(const Sheet&) = delete;
  Sheet& operator=(const Sheet&) = delete;
  ~Sheet();

  [[nodiscard]] const std::vector<Column>& columns() const;
  [[nodiscard]] const Origin& header() const;
  [[nodiscard]] Origin origin(std::size_t row) const;

  /// False if there is no header, or if it could as well be a title or a comment.
  [[nodiscard]] bool has_sure_header() const;

  /// The lines above the rows.
  [[nodiscard]] std::vector<std::string_view> preamble() const;

  /// The columns that a user's text names: by their name, by their set's title and their name, or
  /// else by their number, from 1.
  [[nodiscard]] std::vector<std::size_t> find(const std::string& title) const;

  /// The columns but for labels before the numbers, and those that no row reaches.
  [[nodiscard]] std::vector<std::size_t> filled_columns() const;

  /// A column's finite numbers, one for each row. Other columns may hold anything.
  [[nodiscard]] std::vector<double> numbers(std::size_t column) const;

  /// The same for two columns, which may end together before the others do.
  [[nodiscard]] std::array<std::vector<double>, 2> pairs(std::size_t first,
                                                         std::size_t second) const;

private:
  struct Contents;
  std::unique_ptr<Contents> contents_;
};

}  // namespace chyle
