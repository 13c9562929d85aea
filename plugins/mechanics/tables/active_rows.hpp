#pragma once

#include <chyle/activation.hpp>

namespace tables {

/// Which rows of a table follow a formula, and by what schedule.
struct ActiveRows {
  std::vector<double> rows;
  chyle::Activation::Timing timing;

  void declare(chyle::Schema& schema) {
    schema
        .add("active_rows", rows,
             "The first and the last row that follow the formula, counted from 1. By default, all.")
        .at_least(1)
        .optional();
    timing.declare(schema);
  }

  /// The first of them, counted from 0.
  [[nodiscard]] std::size_t first() const {
    return rows.empty() ? 0 : static_cast<std::size_t>(std::min(rows[0], 1e18)) - 1;
  }

  /// Of the table's `elements`, those that follow the formula in `setting`.
  [[nodiscard]] std::vector<chyle::Activation::Element> among(
      std::vector<chyle::Activation::Element> elements, const chyle::Setup& setup,
      const std::string& setting) const {
    require_driven(setup, {setting});
    if (!setup.has("active_rows")) {
      return elements;
    }
    if (!setup.has(setting)) {
      setup.reject("active_rows", "has nothing to follow. Give `" + setting + "` too.");
    }
    if (rows.size() != 2 || rows[0] > rows[1] || rows[1] > static_cast<double>(elements.size())) {
      setup.reject("active_rows", "needs [first, last], within the table's " +
                                      std::to_string(elements.size()) + " rows.");
    }
    return {elements.begin() + static_cast<int>(first()),
            elements.begin() + static_cast<int>(rows[1])};
  }
};

}  // namespace tables
