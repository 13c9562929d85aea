#include "edge_list.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/property_tree/ptree.hpp>
#include <chyle/characters.hpp>
#include <chyle/text.hpp>

namespace chyle {
namespace {

TextTable table_of_edges(const EdgeList::Settings& settings, const Setup& setup) {
  const std::vector<std::string> needed{"from", "to", "part"};
  if (setup.has("file") == setup.has("edges")) {
    setup.reject("file", "or `edges` is needed, and only one of them.");
  }
  if (setup.has("file")) {
    return TextTable(settings.file, needed);
  }
  for (const std::string& edge : settings.edges) {
    if (std::ranges::count(edge, ',') != 2) {
      setup.reject(
          "edges",
          fmt::format(
              R"(has "{}", but each needs two commas, as in "a, b, valve" or ", a, inlet".)",
              excerpt(edge)));
    }
  }
  return {fmt::format("from,to,part\n{}", fmt::join(settings.edges, "\n")), setup.key() + ".edges",
          needed};
}

}  // namespace

EdgeList::EdgeList(const Settings& settings, Setup& setup)
    : table_(table_of_edges(settings, setup)) {
  if (setup.has("edges")) {
    written_at_ = setup.table().get_child("edges").data().origin;
  }
  const std::vector<std::string> known{"from",        "to",        "part",     "name",
                                       "length",      "size",      "strength", "unit",
                                       "from_height", "to_height", "note"};
  for (std::size_t place = 0; place < table_.columns.size(); ++place) {
    const auto& [heading, unit] = table_.columns[place];
    std::string name = lower_case(heading);
    std::ranges::replace(name, ' ', '_');
    if (name.empty()) {
      continue;  // such as the index that pandas writes
    }
    if (std::ranges::count(known, name) == 0 || columns_.contains(name)) {
      throw InputError(table_.header, columns_.contains(name)
                                          ? fmt::format("two columns are named '{}'.", name)
                                          : fmt::format("a table of edges has no column '{}'.{}",
                                                        excerpt(heading), suggestion(name, known)));
    }
    try {
      const Value one{unit.empty() ? "1" : "1 " + unit};
      columns_[name] = {place, setup.notation().quantity(
                                   one, name == "length" || name.ends_with("height") ? "m" : "")};
    } catch (const InputError& error) {
      throw InputError(
          table_.header,
          fmt::format("the column '{}' {} Write its unit in the header, as in \"length (mm)\".",
                      excerpt(heading), error.what()));
    }
  }
}

const std::string& EdgeList::text(const TextTable::Row& row, const std::string& column) const {
  static const std::string none;
  const auto found = columns_.find(column);
  return found == columns_.end() ? none : row.cells[found->second.place];
}

double EdgeList::number(const TextTable::Row& row, const std::string& column) const {
  if (text(row, column).empty()) {
    return NAN;
  }
  const auto [place, unit_size] = columns_.at(column);
  const double value = table_.number(row, place).value_or(NAN) * unit_size;
  const bool fits = column.ends_with("height") ? std::isfinite(value)
                    : column == "strength"     ? value >= 0
                    : column == "unit"
                        ? value >= 0 && value < Circuit::most_elements && value == std::round(value)
                        : value > 0;
  if (!fits) {
    throw InputError(origin(row),
                     fmt::format("the {} cannot be '{}'.", column, excerpt(text(row, column))));
  }
  return value;
}

Origin EdgeList::origin(const TextTable::Row& row) const {
  return written_at_.value_or(table_.origin(row));
}

void EdgeList::lay_out(Circuit& circuit) const {
  for (const TextTable::Row& row : table_.rows) {
    const auto or_else = [&](const char* column, double usual) {
      const double value = number(row, column);
      return std::isnan(value) ? usual : value;
    };
    Element element{.name = text(row, "name"),
                    .part = &circuit.part(text(row, "part"), origin(row)),
                    .length = number(row, "length"),
                    .size = or_else("size", 1),
                    .strength = or_else("strength", 1),
                    .unit = static_cast<int>(or_else("unit", -1)),
                    .origin = origin(row)};
    if (element.name.empty()) {
      element.name =
          fmt::format("{}:{}>{}", element.part->name, text(row, "from"), text(row, "to"));
    }
    for (int end = 0; const std::string column : {"from", "to"}) {
      if (const std::string& node = text(row, column); !node.empty()) {
        element.nodes[end] = circuit.node(node);
        if (const double height = number(row, column + "_height"); !std::isnan(height)) {
          circuit.set_height(element.nodes[end], height, element.origin);
        }
      }
      ++end;
    }
    circuit.add(std::move(element));
  }
}

}  // namespace chyle
