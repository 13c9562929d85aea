#include "study/agreement.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <numbers>

namespace chyle {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 5> agreement_wordings{{
    {"agrees", "agrees"},
    {"rounding", "zero, to rounding"},
    {"about_the_run", "describes the run"},
    {"unconfirmed", "not confirmed"},
    {"moves", "moves"},
}};

bool has_finished(const MethodRuns& runs, std::size_t run) {
  return runs.summaries[run].contains("status");
}

/// A gauge gives a late mean, amplitude and frequency only if its column swings enough. Where one
/// run has them and another does not, that other's series says how near it came.
void fill_from_series(std::vector<GatheredResult>& results, const MethodRuns& runs) {
  for (GatheredResult& result : results) {
    for (std::size_t run = 0; run < runs.folders.size() && result.shape.empty(); ++run) {
      double& value = result.items[0][run];
      const bool mean = result.quantity.ends_with("_mean");
      if (!std::isnan(value) || !has_finished(runs, run) ||
          !(mean || result.quantity.ends_with("_amplitude"))) {
        continue;
      }
      for (const SeriesCourse& course : read_courses(runs.folders[run], result.diagnostic)) {
        if (result.quantity == course.name + (mean ? "_mean" : "_amplitude")) {
          value = mean ? course.late.mean : course.late.amplitude();
        }
      }
    }
  }
}

/// Whether it is a count of the samples or the steps, or the step's length, in every run.
bool follows_the_run(const GatheredResult& result, const MethodRuns& runs) {
  if (!result.shape.empty() || result.code) {
    return false;
  }
  const std::vector<double>& values = result.items[0];
  const auto in_every_run = [&](const std::function<bool(std::size_t)>& holds) {
    for (std::size_t run = 0; run < values.size(); ++run) {
      if (has_finished(runs, run) && !holds(run)) {
        return false;
      }
    }
    return true;
  };
  const auto end = [&](std::size_t run) { return runs.summaries[run].value("time", 0.0); };
  const auto steps = [&](std::size_t run) { return runs.summaries[run].value("steps", 0.0); };
  if (result.unit == "s") {
    return in_every_run(
        [&](std::size_t run) { return std::abs(values[run] * steps(run) / end(run) - 1) < 0.25; });
  }
  double every = runs.own.output.every;
  for (const auto& diagnostic : runs.own.diagnostics) {
    every = diagnostic.member->name == result.diagnostic ? diagnostic.every : every;
  }
  const auto samples = [&](std::size_t run) {
    const double factor = runs.variations[run].name == "output_times" ? other_interval : 1;
    return std::ceil(end(run) / (factor * std::min(every, end(0))) - 1e-6) + 1;
  };
  // A count over a part of the run is a share of the whole, which a small count could be by chance.
  const auto counts = [&](const std::function<double(std::size_t)>& total) {
    const double share = values[0] >= 20 ? values[0] / total(0) : 1;
    return in_every_run([&](std::size_t run) {
      return values[run] == std::round(values[run]) &&
             std::abs(values[run] - share * total(run)) <= 1.5 + 0.01 * values[run];
    });
  };
  return result.unit.empty() && (counts(samples) || counts(steps));
}

/// Whether it says when the run could stop, or how much a gauge could see.
bool reports_on_the_run(const GatheredResult& result, const MethodRuns& runs) {
  const bool stopper = std::ranges::any_of(runs.own.diagnostics, [&](const auto& diagnostic) {
    return diagnostic.member->name == result.diagnostic && diagnostic.member->output.may_stop;
  });
  return (stopper && result.quantity == "cycles") || result.quantity == "repeats_every" ||
         (result.unit == "%" && result.quantity.ends_with("measured"));
}

/// `levels` are those of rounding, in the config's own run and in the other.
MethodResult::Move move_of(const MethodResult& result, std::size_t run,
                           std::array<double, 2> levels) {
  // A series that is too short for a frequency has none, and its amplitude tells if it differs.
  const bool optional =
      result.quantity.ends_with("_frequency") || result.quantity.ends_with("_strouhal");
  MethodResult::Move most{0};
  for (std::size_t k = 0; k < result.items.size(); ++k) {
    const double own = result.items[k][0];
    const double other = result.items[k][run];
    double share = 0;
    if (std::isnan(own) || std::isnan(other)) {
      share =
          std::isnan(own) == std::isnan(other) || optional || std::isinf(levels[0]) ? 0 : INFINITY;
    } else if (result.code) {
      share = own == other ? 0 : INFINITY;
    } else if (std::abs(own) > levels[0] || std::abs(other) > levels[1]) {
      // An axis is the same after half a turn.
      const double change = result.quantity == "tilt" && result.unit == "rad"
                                ? std::remainder(other - own, std::numbers::pi)
                                : other - own;
      // A value that is lost in rounding has no size, so the other's stands in.
      share =
          std::abs(change) / std::max(result.size, std::abs(own) > levels[0] ? 0 : std::abs(other));
    }
    most = share > most.share ? MethodResult::Move{share, k} : most;
  }
  return most;
}

void judge_result(MethodResult& result, const Yardstick& yardstick, const MethodRuns& runs) {
  const Precision precision = runs.own.model->grid.precision;
  const double level = yardstick.rounding(result, precision);
  result.size = result.code ? NAN : yardstick.size(result);
  result.moves.resize(runs.variations.size());
  bool complete = runs.variations.size() > 1;
  bool zero = !result.code;
  for (std::size_t run = 0; run < runs.variations.size(); ++run) {
    const Variation& variation = runs.variations[run];
    if (!has_finished(runs, run)) {
      complete = false;
      continue;
    }
    const double other_level =
        variation.name == "double_precision" ? yardstick.rounding(result, Precision::full) : level;
    zero = zero && result.largest(run) <= other_level;
    result.moves[run] = move_of(result, run, {level, other_level});
    if (result.moves[run].share > variation.limit) {
      result.moved_by.push_back(variation.name);
    }
  }
  const bool has_number = std::ranges::any_of(
      result.items, [](const std::vector<double>& values) { return !std::isnan(values[0]); });
  if (result.moved_by.empty()) {
    result.verdict = !complete            ? Agreement::unconfirmed
                     : zero && has_number ? Agreement::rounding
                                          : Agreement::agrees;
  } else if (follows_the_run(result, runs) || reports_on_the_run(result, runs)) {
    result.verdict = Agreement::about_the_run;
    result.moved_by.clear();
  } else {
    result.verdict = Agreement::moves;
  }
}

}  // namespace

std::string_view name_of(Agreement agreement) {
  return agreement_wordings.at(static_cast<int>(agreement)).first;
}

std::string_view in_words(Agreement agreement) {
  return agreement_wordings.at(static_cast<int>(agreement)).second;
}

std::vector<MethodResult> compare_methods(const MethodRuns& runs) {
  std::vector<GatheredResult> gathered = gather_results(runs.summaries, 0);
  fill_from_series(gathered, runs);
  const Yardstick yardstick(ModelScales(runs.own), gathered, 0, runs.summaries[0], runs.folders[0]);
  std::vector<MethodResult> results;
  for (const GatheredResult& one : gathered) {
    MethodResult result{one};
    judge_result(result, yardstick, runs);
    // What the config's own run does not give is of interest only if that is a disagreement.
    const nlohmann::ordered_json& given = runs.summaries[0].at("results");
    if (result.verdict == Agreement::moves ||
        (given.contains(one.diagnostic) && given[one.diagnostic].contains(one.quantity))) {
      results.push_back(std::move(result));
    }
  }
  return results;
}

}  // namespace chyle
