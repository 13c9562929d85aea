#include "study/convergence.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "config/units.hpp"
#include "files/run_summary.hpp"
#include "study/convergence_files.hpp"

namespace chyle {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* different_ends = "different_ends";

Study with_grids(Study study, const Refinement& refinement) {
  Factor grids{"grid", true};
  for (const GridLevel& level : refinement.levels) {
    grids.choices.push_back({level.name(), level.assignments});
  }
  study.grids = {{grids}};
  study.title = refinement.title.empty() ? study.title : refinement.title;
  return study;
}

/// A result's `value` on one grid, row by row.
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

/// `entries` has the result's entry in each grid's summary, or null. The last of them that is
/// there is taken for the model of all, unless the config's own is there.
GridResult gather(GridResult result, const std::vector<const Json*>& entries, std::size_t own) {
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
  for (std::size_t level = 0; level < entries.size(); ++level) {
    if (entries[level] == nullptr || entries[level]->value("unit", "") != result.unit) {
      continue;
    }
    const Numbers numbers(entries[level]->at("value"));
    const bool matches = numbers.matches(result.shape, result.quantity.ends_with("_cycles"));
    for (std::size_t k = 0; matches && k < std::min(numbers.values.size(), usual.values.size());
         ++k) {
      result.items[k][level] = numbers.values[k];
      result.code = result.code && !(std::abs(std::remainder(numbers.values[k], 1)) > 0);
    }
  }
  return result;
}

/// The size of a unit's kind that the box, the fluid and the run's length make, in that unit.
double natural_size(const std::string& unit_name, const Refinement& refinement) {
  try {
    const Unit unit = parse_unit(unit_name);
    double size = 1 / static_cast<double>(unit.size);
    for (const auto& [base, power] : unit.powers) {
      size *= refinement.scales.contains(base) ? std::pow(refinement.scales.at(base), power) : 1;
    }
    return size;
  } catch (const InputError&) {
    return 0;
  }
}

double largest(const GridResult& result) {
  double size = 0;
  for (const auto& values : result.items) {
    for (const double value : values) {
      size = std::fmax(size, std::abs(value));
    }
  }
  return size;
}

/// A result that is zero by symmetry is all rounding, so its own size cannot be the measure. Its
/// diagnostic's other results in that unit can, and failing those the size of the model.
double noise_of(const GridResult& result, const std::vector<GridResult>& all,
                const Refinement& refinement) {
  double size = std::max(largest(result), 0.01 * natural_size(result.unit, refinement));
  for (const GridResult& other : all) {
    if (other.diagnostic == result.diagnostic && other.unit == result.unit && !other.unit.empty()) {
      size = std::max(size, largest(other));
    }
  }
  return refinement.rounding * size;
}

void estimate(GridResult& result, std::size_t own, double noise) {
  std::optional<Verdict> worst;
  for (const auto& values : result.items) {
    const GridEstimate& estimate = result.estimates.emplace_back(
        result.code ? compare_codes(values, own) : estimate_grid_error(values, own, noise));
    // A number of a list that no grid has, such as when a valve that stays shut opens, is no fault.
    if (!std::ranges::all_of(values, [](double value) { return std::isnan(value); })) {
      worst = std::max(worst.value_or(estimate.verdict), estimate.verdict);
    }
  }
  result.verdict = worst.value_or(Verdict::missing);
}

std::vector<GridResult> compare(const std::vector<Json>& summaries, const Refinement& refinement) {
  std::vector<GridResult> results;
  std::map<std::string, std::vector<const Json*>> entries;
  for (std::size_t level = 0; level < summaries.size(); ++level) {
    for (const auto& [diagnostic, quantities] : summaries[level].at("results").items()) {
      for (const auto& [quantity, entry] : quantities.items()) {
        const GridResult result{diagnostic, quantity};
        const auto [found, added] = entries.try_emplace(result.name(), summaries.size(), nullptr);
        found->second[level] = &entry;
        if (added) {
          results.push_back(result);
        }
      }
    }
  }
  for (GridResult& result : results) {
    result = gather(result, entries.at(result.name()), refinement.own);
  }
  for (GridResult& result : results) {
    // Only the last cycle's entry says what a code means.
    for (const GridResult& last : results) {
      result.code = result.code || (last.code && result.name() == last.name() + "_cycles");
    }
    estimate(result, refinement.own, noise_of(result, results, refinement));
  }
  return results;
}

}  // namespace

Convergence::Convergence(const std::filesystem::path& config,
                         const std::vector<std::string>& overrides, const LevelRequest& levels,
                         Wirer& wirer, StudyListener& listener)
    : Convergence(study_of_config(config, overrides), levels, wirer, listener) {}

Convergence::Convergence(Study study, const LevelRequest& levels, Wirer& wirer,
                         StudyListener& listener)
    : wirer_(wirer),
      listener_(listener),
      refinement_(refine(study, levels, wirer, listener)),
      sweep_(with_grids(std::move(study), refinement_), wirer, listener, refinement_.warnings) {}

void Convergence::run(const SweepRequest& request) {
  require_convergence_folder(request.folder);
  sweep_.run(request, [&](const ResultTable&) {
    judge(request.folder);
    write_convergence_files(request.folder, *this);
  });
  judge(request.folder);  // nothing is written to a folder that is read-only
  for (const StudyWarning& warning : warnings_) {
    if (warning.code == different_ends && !warning.accepted()) {
      listener_.warning(warning.code, warning.text, "");
    }
  }
}

void Convergence::judge(const StudyFolder& folder) {
  const ResultTable& table = sweep_.table();
  warnings_ = table.warnings;
  std::vector<Json> summaries;
  std::vector<std::string> ends;
  for (const TableRow& row : table.rows) {
    summaries.push_back(row.status == "finished" ? read_run_summary(folder.run(row.folder))
                                                 : Json{{"results", Json::object()}});
    if (const Json time = summaries.back().value("time", Json()); time.is_number()) {
      add_once(ends, fmt::format("{:.3g} s", time.get<double>()));
    }
  }
  if (ends.size() > 1) {
    std::vector<StudyWarning> stopped{
        {different_ends, "time.end",
         fmt::format(
             "A diagnostic stopped the grids' runs at different times ({}), so their results "
             "differ by more than their grids. Have all run to time.end, as with "
             "stop = false in a steady_cycle.",
             fmt::join(ends, ", "))}};
    wirer_.accept(refinement_.config, stopped);
    warnings_.push_back(stopped[0]);
  }
  const auto finished = std::ranges::count(table.rows, "finished", &TableRow::status);
  const std::size_t first_used = finished == std::ssize(table.rows) ? finished - 3 : 0;
  for (std::size_t level = 0; level < table.rows.size(); ++level) {
    for (StudyWarning warning : table.rows[level].warnings) {
      warning.text =
          fmt::format("On the grid {}: {}", refinement_.levels[level].name(), warning.text);
      if (table.rows[level].status != "finished" ||
          (level != refinement_.own && level < first_used)) {
        warning.doubts.clear();  // no estimate rests on this grid
      }
      warnings_.push_back(std::move(warning));
    }
  }

  results_ = compare(summaries, refinement_);
  for (GridResult& result : results_) {
    for (const StudyWarning& warning : warnings_) {
      if (warning.casts_doubt_on(result.name())) {
        add_once(result.doubts, warning.code);
      }
    }
  }
}

}  // namespace chyle
