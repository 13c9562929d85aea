#pragma once

#include <chyle/errors.hpp>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace chyle {

/// What the rows of a file of numbers hold.
struct TableFormat {
  enum class Range : std::uint8_t { any, index, not_negative, positive };

  struct Column {
    std::string name;
    Range range = Range::any;
    std::string unit;                ///< In SI, as a header may give it.
    std::optional<double> fallback;  ///< For a row that leaves it out.
  };

  std::vector<Column> columns;
  bool open_ended = false;  ///< Whether further columns are passed over, rather than refused.
  /// For IBAMR's files. Rows past the count are skipped, and so is a row that names the points of
  /// an earlier one; two points, in either order.
  bool skips_as_ibamr = false;
};

/// Rows of finite numbers, from a file of one of two forms: a count and then rows, as IB2d and
/// IBAMR write them; or CSV, whose header may name the columns in any order.
class Table {
public:
  static constexpr std::size_t most_megabytes = 1000;
  static constexpr std::size_t most_rows = 20'000'000;

  /// Throws an InputError with the file and the line.
  Table(const std::filesystem::path& file, TableFormat format);
  /// An empty table, to which rows are added.
  Table(TableFormat format, std::string name);

  [[nodiscard]] int size() const { return static_cast<int>(lines_.size()); }
  [[nodiscard]] const TableFormat& format() const { return format_; }
  [[nodiscard]] double operator()(int row, int column) const { return values_[at(row, column)]; }
  [[nodiscard]] double& operator()(int row, int column) { return values_[at(row, column)]; }
  [[nodiscard]] int index(int row, int column) const {
    return static_cast<int>((*this)(row, column));
  }
  [[nodiscard]] Origin origin(int row) const { return {name_, lines_[row]}; }

  /// How many columns, from the first on, hold indices of points.
  [[nodiscard]] int index_columns() const;

  /// A line for the user for each of these, or else empty: a wrong count, and skipped rows.
  [[nodiscard]] const std::string& warning() const { return warning_; }

  void add_row(const std::vector<double>& values, int line);

  /// Makes indices that count from `first` count from 0. Throws an InputError for one that is
  /// not among `points` points.
  void count_from_zero(int first, int points);

private:
  [[nodiscard]] std::size_t at(int row, int column) const {
    return row * format_.columns.size() + column;
  }

  TableFormat format_;
  std::string name_;
  std::vector<double> values_;
  std::vector<int> lines_;
  std::string warning_;
};

}  // namespace chyle
