#pragma once

#include <chyle/setup.hpp>
#include <chyle/table.hpp>
#include <iostream>

namespace tables {

using chyle::Vector;

inline chyle::Table read_table(const std::filesystem::path& file, chyle::TableFormat format) {
  chyle::Table table(file, std::move(format));
  if (!table.warning().empty()) {
    std::cerr << table.warning() << '\n';
  }
  return table;
}

inline void declare_first_index(chyle::Schema& schema, int& first_index) {
  schema.add("first_index", first_index, "The first point's index: 1 for tables from MATLAB.")
      .at_least(0)
      .at_most(1)
      .optional();
}

/// Two points, as the nearest images of each other at the start.
inline chyle::Segment nearest_segment(const chyle::Setup& setup, int from, int to) {
  const Vector span = setup.points().start(to) - setup.points().start(from);
  const Vector shift = -chyle::laps_in(span, setup.grid().periods());
  return {from, to, (span + shift).norm(), shift};
}

/// The keys that all force laws from tables have.
struct TableSettings {
  chyle::Region on;
  std::filesystem::path file;
  int first_index = 0;

  void declare(chyle::Schema& schema, const std::string& columns) {
    schema.add("on", on, "The points that the table's indices count.");
    schema.add("file", file, "A table in SI units, whose columns are " + columns + ".");
    declare_first_index(schema, first_index);
  }

  /// The table, with the model's own indices in place of the file's.
  [[nodiscard]] chyle::Table read(const chyle::Setup& setup, chyle::TableFormat format) const {
    return read(setup, std::move(format), file);
  }

  [[nodiscard]] chyle::Table read(const chyle::Setup& setup, chyle::TableFormat format,
                                  const std::filesystem::path& path) const {
    if (setup.grid().mirrored) {
      setup.reject("file", "may hold forces that are not symmetric. Set domain.mirror = false.");
    }
    chyle::Table table = read_table(path, std::move(format));
    table.count_from_zero(first_index, static_cast<int>(on.points.size()));
    for (int column = 0; column < table.index_columns(); ++column) {
      for (int row = 0; row < table.size(); ++row) {
        table(row, column) = on.points[table.index(row, column)];
      }
    }
    return table;
  }
};

/// And those of the laws that add forces.
struct LawSettings : TableSettings {
  double scale = 1;
  std::filesystem::path neighbours;

  void declare(chyle::Schema& schema, const std::string& columns) {
    TableSettings::declare(schema, columns);
    schema.add("scale", scale, "Multiplies every force. IB2d's is half a cell's side, in metres.")
        .at_least(0)
        .optional();
    schema
        .add("neighbours", neighbours,
             "A table of i, j, as IB2d's .geo_connect. The force on each i is then multiplied by "
             "half the sum of its present distances, in metres, to its j.")
        .optional();
  }
};

/// For tables whose columns differ between the two programs.
struct DialectSettings : LawSettings {
  std::string format = "ib2d";

  void declare(chyle::Schema& schema, const std::string& columns) {
    LawSettings::declare(schema, columns);
    schema.add("format", format, "Whose order of columns a table without a header has.")
        .one_of({"ib2d", "ibamr"})
        .optional();
  }
};

}  // namespace tables
