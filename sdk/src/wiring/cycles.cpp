#include <fmt/format.h>

#include <chyle/cycles.hpp>

namespace chyle {
namespace {

constexpr int statistics = 4;

}  // namespace

void CycleSettings::declare(Schema& schema) {
  schema.add("schedule", schedule, "Results are given for each of its cycles.").optional();
  schema.add("period", period, "s", "The length of a cycle, in place of a schedule's.")
      .positive()
      .optional();
}

double CycleSettings::length() const {
  return period > 0 || schedule == nullptr ? period : schedule->period();
}

Cycles::Cycles(Setup& setup, double period, int quantities)
    : state_(setup.state()),
      period_(period),
      quantities_(quantities),
      last_(setup.keep_numbers("last_sample")),
      records_(setup.keep_numbers("cycles")) {}

int Cycles::count() const {
  return records_.empty() ? 0 : static_cast<int>(records_.size()) / (statistics * quantities_) - 1;
}

double Cycles::of(Statistic statistic, int cycle, int quantity) const {
  return records_.at((static_cast<std::size_t>(cycle) * quantities_ + quantity) * statistics +
                     statistic);
}

void Cycles::add(std::span<const double> values) {
  const auto begin_cycle = [&] {
    for (int quantity = 0; quantity < quantities_; ++quantity) {
      records_.insert(records_.end(), {0, INFINITY, -INFINITY, 0});
    }
  };
  if (period_ <= 0 || quantities_ == 0) {
    return;
  }
  const double now = state_.time;
  if (last_.empty()) {
    last_.assign(values.begin(), values.end());
    last_.push_back(now);
    begin_cycle();
  }
  // Where a cycle ends between two samples, the line between them is cut there.
  for (bool reached = false; !reached;) {
    const double boundary = (count() + 1) * period_;
    reached = now <= boundary + 1e-9 * period_;
    const double until = reached ? now : boundary;
    const double fraction = reached ? 1 : (until - last_.back()) / (now - last_.back());
    double* record =
        &records_[records_.size() - static_cast<std::size_t>(statistics) * quantities_];
    for (int quantity = 0; quantity < quantities_; ++quantity, record += statistics) {
      const double step = fraction * (values[quantity] - last_[quantity]);
      record[mean] += (last_[quantity] + step / 2) * (until - last_.back()) / period_;
      record[change] += step;
      last_[quantity] = reached ? values[quantity] : last_[quantity] + step;
      if (reached) {
        record[lowest] = std::fmin(record[lowest], values[quantity]);
        record[highest] = std::fmax(record[highest], values[quantity]);
      }
    }
    last_.back() = until;
    if (until >= boundary - 1e-9 * period_) {
      begin_cycle();
    }
  }
}

void Cycles::warn_if_none(Results& results) const {
  if (period_ > 0 && count() == 0) {
    results.warn(
        {"no_whole_cycle",
         "time.end",
         fmt::format("No cycle of {:.4g} s was whole when the run ended, so "
                     "there are no results for a cycle, such as a mean.",
                     period_),
         fmt::format("Raise time.end to several cycles; {:.4g} s gives the first.", period_),
         {}});
  }
}

void Cycles::report(Results& results, const Result& like,
                    const std::function<double(int)>& value) const {
  warn_if_none(results);
  std::vector<double> all(count());
  for (int cycle = 0; cycle < count(); ++cycle) {
    all[cycle] = value(cycle);
  }
  if (!all.empty()) {
    Result& last = results.add(like.name, all.back(), like.unit, like.label);
    last.headline = like.headline;
    last.text = like.text;
    results.add(like.name + "_cycles", all, like.unit, like.label + ", in each cycle");
  }
}

void Cycles::report(Results& results, const Result& like, int size,
                    const std::function<double(int, int)>& value) const {
  warn_if_none(results);
  std::vector<double> all;
  for (int cycle = 0; cycle < count(); ++cycle) {
    for (int index = 0; index < size; ++index) {
      all.push_back(value(cycle, index));
    }
  }
  if (!all.empty()) {
    results.add(like.name, std::span(all).last(size), like.unit, like.label).text = like.text;
    results.add(like.name + "_cycles", all, like.unit, like.label + ", in each cycle", size);
  }
}

std::vector<std::string> add_numbered_columns(Output& output, const std::string& name, int count,
                                              const std::string& unit) {
  std::vector<std::string> names;
  for (int number = 1; number <= count; ++number) {
    names.push_back(name + "_" + std::to_string(number));
    output.columns.push_back({names.back(), unit});
  }
  return names;
}

}  // namespace chyle
