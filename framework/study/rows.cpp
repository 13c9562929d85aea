#include "study/rows.hpp"

#include <fmt/format.h>

#include <chyle/text.hpp>
#include <chyle/text_table.hpp>

#include "config/override.hpp"
#include "config/tree.hpp"
#include "study/step_settings.hpp"

namespace chyle {

Factor read_study_rows(const std::filesystem::path& file) {
  const TextTable table(file);
  if (table.rows.size() > most_runs_in_a_study) {
    throw InputError(
        table.header,
        fmt::format("the table takes the study past the limit of {} runs.", most_runs_in_a_study));
  }
  Factor cases{"row", true};
  for (const TextTable::Row& row : table.rows) {
    Choice& choice = cases.choices.emplace_back(Choice{std::to_string(cases.choices.size() + 1)});
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      const auto& [key, unit] = table.columns[column];
      const std::string& cell = row.cells[column];
      if (key.empty() && (column == 0 || cell.empty())) {
        continue;  // such as the index that pandas writes
      }
      const std::optional<double> number = table.number(row, column);
      if (key.empty() || cell.empty() || (!number && !unit.empty())) {
        throw InputError(table.origin(row),
                         key.empty()
                             ? fmt::format("column {} has no key in the header.", column + 1)
                             : fmt::format("{} needs a {}, but is '{}'.", excerpt(key),
                                           unit.empty() ? "value" : "number", excerpt(cell)));
      }
      SettingsTree value = number ? SettingsTree(number_value(*number, unit == "1" ? "" : unit))
                                  : parse_override(key + "=" + cell).value;
      for_each_value(value, [&](Value& item) { item.origin = table.origin(row); });
      choice.assignments.push_back({key, value});
    }
  }
  return cases;
}

}  // namespace chyle
