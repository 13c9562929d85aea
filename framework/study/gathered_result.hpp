#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "study/table.hpp"

namespace chyle {

/// One result of a config, from each of several runs of it.
struct GatheredResult {
  std::string diagnostic, quantity, unit, label;
  bool headline = false;
  bool code = false;                       ///< Whether its numbers stand for words.
  std::vector<std::size_t> shape;          ///< Empty for one number.
  std::vector<std::vector<double>> items;  ///< For each of its numbers, the value in each run.
  std::vector<std::string> doubts;         ///< The codes of the warnings that put it in doubt.

  [[nodiscard]] std::string name() const { return diagnostic + "." + quantity; }
  /// What follows the name for its `k`-th number, such as " 2 1". A list's numbers count from 1.
  [[nodiscard]] std::string index(std::size_t k) const;
  /// The largest magnitude of its numbers in one run; 0 if it has none.
  [[nodiscard]] double largest(std::size_t run) const;
  /// One value for each of its numbers, in its shape.
  [[nodiscard]] nlohmann::ordered_json shaped(
      const std::function<nlohmann::ordered_json(std::size_t)>& value) const;

  void note_doubts(const std::vector<StudyWarning>& warnings);
};

/// Each row's summary.json. A run that has not finished has no results.
[[nodiscard]] std::vector<nlohmann::ordered_json> read_summaries(const StudyFolder& folder,
                                                                 const ResultTable& table);

/// Every result that some run has, in the shape that run number `own` gives it. NaN is "none".
[[nodiscard]] std::vector<GatheredResult> gather_results(
    const std::vector<nlohmann::ordered_json>& summaries, std::size_t own);

}  // namespace chyle
