#pragma once

#include "kernel/experiment.hpp"

namespace chyle {

/// The diagnostics that take readings between their samples: see Output::Readings.
class Readers {
public:
  explicit Readers(const Experiment& experiment) {
    const bool may_stop = std::ranges::any_of(experiment.diagnostics, [](const auto& sampled) {
      return sampled.member->output.may_stop;
    });
    // An extended run goes on from up to two outputs before the end, with that time's late half.
    const double last = experiment.time.end - 2 * std::ranges::min(experiment.intervals());
    for (const auto& [member, every] : experiment.diagnostics) {
      if (Output::Readings& readings = member->output.readings;
          readings.offered && readings.wanted) {
        readings.from = std::min(readings.from, may_stop ? 0 : 0.499 * last);
        members_.push_back(member);
        row_.resize(std::max(row_.size(), member->output.columns.size()));
      }
    }
  }

  /// Whether a step ends with a reading. Their times are even in log t, so that any run's second
  /// half has 1,400, and they keep in step with no pulse.
  [[nodiscard]] static bool due(double start, double end) {
    return std::floor(2000 * std::log(start)) != std::floor(2000 * std::log(end));
  }

  [[nodiscard]] bool need_pressure(double time) const {
    return std::ranges::any_of(members_, [&](const Member* member) {
      return member->output.readings.need_pressure && time >= member->output.readings.from;
    });
  }

  void read(double time) {
    for (Member* member : members_) {
      if (time >= member->output.readings.from) {
        const std::span row = std::span(row_).first(member->output.columns.size());
        std::ranges::fill(row, NAN);
        member->as<Diagnostic>().read(row);
        for (const auto& listener : member->output.readings.listeners) {
          listener(row);
        }
      }
    }
  }

private:
  std::vector<Member*> members_;
  std::vector<double> row_;
};

}  // namespace chyle
