// A measured table, a formula that reads it and the table's settings, parted by form feeds.
#include <cmath>

#include "config/config.hpp"
#include "config/measured_table.hpp"
#include "harness.hpp"

void fuzz(const std::string& bytes) {
  const auto parts = split(bytes, 3);
  if (leaves_scratch(parts[2])) {
    return;
  }
  write("p.csv", parts[0]);
  const chyle::Config config = chyle::load_config(
      write("top.toml", "time.end = '1 s'\n[table.p]\nfile = 'p.csv'\n" + parts[2]),
      {"a.b=(" + parts[1] + ") Pa"});
  const chyle::MeasuredTables tables(config.tree);
  require([&] { return std::isfinite(tables.list.at(0)(0.3)); });
  chyle::notation().formula(config.tree.get_child("a.b").data(), "Pa", {"x", "y", "t"})(0, 1, 0.5);
}
