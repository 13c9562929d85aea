#include "study/gathered_result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "files/run_summary.hpp"

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

/// A result's `value` in one run, row by row.
struct Numbers {
  std::vector<std::size_t> shape;
  std::vector<double> values;

  explicit Numbers(const Json& value) {
    for (const Json* list = &value; list->is_array(); list = &list->front()) {
      shape.push_back(list->size());
      if (list->empty()) {
        break;
      }
    }
    add(value);
  }

  void add(const Json& value) {
    if (!value.is_array()) {
      values.push_back(value.is_number() ? value.get<double>() : NAN);
      return;
    }
    for (const Json& item : value) {
      add(item);
    }
  }

  /// Whether its numbers stand for the same things as another's. Runs that stop by themselves
  /// have different numbers of cycles, of which the first ones still match.
  [[nodiscard]] bool matches(const std::vector<std::size_t>& other, bool by_cycle) const {
    return shape.size() == other.size() &&
           std::equal(shape.begin() + int{by_cycle && !shape.empty()}, shape.end(),
                      other.begin() + int{by_cycle && !shape.empty()});
  }
};

/// `entries` has the result's entry in each run's summary, or null. The last of them that is
/// there is taken for the model of all, unless the config's own is there.
GatheredResult gather(GatheredResult result, const std::vector<const Json*>& entries,
                      std::size_t own) {
  const Json* model = entries[own];
  for (const Json* entry : entries) {
    model = entries[own] == nullptr && entry != nullptr ? entry : model;
  }
  const Numbers usual(model->at("value"));
  result.unit = model->value("unit", "");
  result.label = model->value("label", "");
  result.headline = model->contains("headline");
  result.code = result.unit.empty() && model->contains("text");
  result.shape = usual.shape;
  result.items.assign(usual.values.size(), std::vector<double>(entries.size(), NAN));
  for (std::size_t run = 0; run < entries.size(); ++run) {
    if (entries[run] == nullptr || entries[run]->value("unit", "") != result.unit) {
      continue;
    }
    const Numbers numbers(entries[run]->at("value"));
    const bool matches = numbers.matches(result.shape, result.quantity.ends_with("_cycles"));
    for (std::size_t k = 0; matches && k < std::min(numbers.values.size(), usual.values.size());
         ++k) {
      result.items[k][run] = numbers.values[k];
      result.code = result.code && !(std::abs(std::remainder(numbers.values[k], 1)) > 0);
    }
  }
  return result;
}

}  // namespace

std::string GatheredResult::index(std::size_t k) const {
  return shape.empty()       ? ""
         : shape.size() == 1 ? fmt::format(" {}", k + 1)
                             : fmt::format(" {} {}", k / shape[1] + 1, k % shape[1] + 1);
}

double GatheredResult::largest(std::size_t run) const {
  double size = 0;
  for (const auto& values : items) {
    size = std::fmax(size, std::abs(values[run]));
  }
  return size;
}

Json GatheredResult::shaped(const std::function<Json(std::size_t)>& value) const {
  if (shape.empty()) {
    return value(0);
  }
  Json list = Json::array();
  for (std::size_t k = 0; k < items.size(); ++k) {
    if (shape.size() > 1 && k % shape[1] == 0) {
      list.push_back(Json::array());
    }
    (shape.size() > 1 ? list.back() : list).push_back(value(k));
  }
  return list;
}

void GatheredResult::note_doubts(const std::vector<StudyWarning>& warnings) {
  for (const StudyWarning& warning : warnings) {
    if (warning.casts_doubt_on(name())) {
      add_once(doubts, warning.code);
    }
  }
}

std::vector<Json> read_summaries(const StudyFolder& folder, const ResultTable& table) {
  std::vector<Json> summaries;
  summaries.reserve(table.rows.size());
  for (const TableRow& row : table.rows) {
    summaries.push_back(row.status == "finished" ? read_run_summary(folder.run(row.folder))
                                                 : Json{{"results", Json::object()}});
  }
  return summaries;
}

std::vector<GatheredResult> gather_results(const std::vector<Json>& summaries, std::size_t own) {
  std::vector<GatheredResult> results;
  std::map<std::string, std::vector<const Json*>> entries;
  for (std::size_t run = 0; run < summaries.size(); ++run) {
    for (const auto& [diagnostic, quantities] : summaries[run].at("results").items()) {
      for (const auto& [quantity, entry] : quantities.items()) {
        const GatheredResult result{diagnostic, quantity};
        const auto [found, added] = entries.try_emplace(result.name(), summaries.size(), nullptr);
        found->second[run] = &entry;
        if (added) {
          results.push_back(result);
        }
      }
    }
  }
  for (GatheredResult& result : results) {
    result = gather(result, entries.at(result.name()), own);
  }
  for (GatheredResult& result : results) {
    // Only the last cycle's entry says what a code means.
    for (const GatheredResult& last : results) {
      result.code = result.code || (last.code && result.name() == last.name() + "_cycles");
    }
  }
  return results;
}

}  // namespace chyle
