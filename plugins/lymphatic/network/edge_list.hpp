#pragma once

#include <chyle/circuit.hpp>
#include <chyle/setup.hpp>
#include <chyle/text_table.hpp>

namespace chyle {

/// A network from a table with a row for each element.
class EdgeList final : public Network {
public:
  struct Settings {
    std::filesystem::path file;
    std::vector<std::string> edges;

    void declare(Schema& schema) {
      schema
          .add("file", file,
               "A CSV file with the columns from, to and part; and any of name, length, size, "
               "strength, unit, from_height, to_height and note.")
          .optional();
      schema
          .add("edges", edges,
               R"(Or its rows, each as "from, to, part". An end leaves one node empty.)")
          .optional();
    }
  };

  EdgeList(const Settings& settings, Setup& setup);

  void lay_out(Circuit& circuit) const override;

private:
  [[nodiscard]] const std::string& text(const TextTable::Row& row, const std::string& column) const;
  /// In SI units. NaN for an empty cell, or with no such column.
  [[nodiscard]] double number(const TextTable::Row& row, const std::string& column) const;
  [[nodiscard]] Origin origin(const TextTable::Row& row) const;

  struct Column {
    std::size_t place;
    double unit_size;
  };

  TextTable table_;
  std::optional<Origin> written_at_;  ///< For rows that are in the config.
  std::map<std::string, Column> columns_;
};

}  // namespace chyle
