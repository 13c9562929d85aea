#include "run/review.hpp"

#include <algorithm>

#include "checks/checks.hpp"
#include "checks/drift.hpp"

namespace chyle {
namespace {

Checks& checks_for(const Config& config, Experiment& experiment) {
  for (const Warning& warning : config.warnings) {
    experiment.model->state.warn(warning);
  }
  return Checks::add_to(experiment);
}

/// Of the results for the last cycle, those that a reader sees first: the headlines, if any.
std::vector<Warning> drifts(const Findings& findings) {
  const bool marked = std::ranges::any_of(findings.results, [](const auto& entry) {
    return std::ranges::any_of(entry.second.all(), &Result::headline);
  });
  std::vector<Warning> warnings;
  for (const auto& [diagnostic, results] : findings.results) {
    for (const Result& last : results.all()) {
      const auto cycles = std::ranges::find(results.all(), last.name + "_cycles", &Result::name);
      // A result with words is a code, and has no size.
      if (cycles != results.all().end() && last.shape.empty() && last.text.empty() &&
          last.headline == marked) {
        if (auto warning = check_drift(diagnostic + "." + last.name, last, cycles->values,
                                       notation().size_of(last.unit))) {
          warnings.push_back(*warning);
        }
      }
    }
  }
  return warnings;
}

}  // namespace

Review::Review(const Config& config, Experiment& experiment)
    : experiment_(experiment), acceptances_(config), checks_(checks_for(config, experiment)) {}

void Review::finish() { checks_.finish(); }

void Review::add(Findings& findings, const Warning& warning) const {
  const std::string reason = acceptances_.reason_for(warning.code, warning.place);
  auto& list = reason.empty() ? findings.warnings : findings.accepted;
  const auto same = std::ranges::find_if(list, [&](const Finding& other) {
    return other.code == warning.code && other.place == warning.place;
  });
  if (same == list.end()) {
    list.push_back({warning, reason});
    return;
  }
  for (const std::string& doubt : warning.doubts) {
    if (std::ranges::count(same->doubts, doubt) == 0) {
      same->doubts.push_back(doubt);
    }
  }
}

Findings Review::warnings() const {
  Findings findings;
  for (const Warning& warning : experiment_.model->state.warnings) {
    add(findings, warning);
  }
  return findings;
}

Findings Review::findings(bool finished, bool failed) const {
  Findings findings = warnings();
  std::vector<Warning> at_end;
  for (const auto& [member, every] : experiment_.diagnostics) {
    Results& results = findings.results.emplace_back(member->name, Results()).second;
    try {
      member->as<Diagnostic>().conclude(results);
    } catch (const std::exception&) {
      if (!failed) {
        throw;
      }
    }
    for (Warning warning : results.warnings()) {
      warning.place = warning.place.empty() ? member->key : warning.place;
      at_end.push_back(warning);
    }
  }
  if (finished) {
    for (const Member& member : experiment_.model->members) {
      const auto first = std::ssize(at_end);
      member.component->add_doubts(at_end);
      for (Warning& warning : std::span(at_end).subspan(first)) {
        warning.place = warning.place.empty() ? member.key : warning.place;
      }
    }
    std::ranges::copy(drifts(findings), std::back_inserter(at_end));
    for (Warning& warning : at_end) {
      warning.time = experiment_.model->state.time;
      add(findings, warning);
    }
  }
  return findings;
}

}  // namespace chyle
