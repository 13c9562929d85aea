#include <fmt/format.h>

#include <chyle/cycles.hpp>

namespace CHYLE_SPACE {
namespace {

constexpr int statistics = 4;
constexpr int fewest_samples = 10;  // in a cycle: a sinusoid's peak is then missed by up to 5%
constexpr std::size_t spare_cycles =
    16;  // room for those that steps end, since they may not allocate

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

void BeatSettings::declare(Schema& schema) {
  CycleSettings::declare(schema);
  schema
      .add("beat_above", beat_above,
           "For a schedule with no clock: each cycle begins as the activity of its middle unit "
           "rises through this.")
      .positive()
      .optional();
}

Cycles::Cycles(Setup& setup, double period, int quantities)
    : state_(setup.state()),
      period_(period),
      quantities_(quantities),
      last_(setup.keep_numbers("last_sample")),
      records_(setup.keep_numbers("cycles")),
      widest_gap_(setup.keep_numbers("widest_gap", 1)[0]),
      name_(setup.name()) {}

Cycles::Cycles(Setup& setup, const BeatSettings& settings, int quantities)
    : Cycles(setup, settings.beat_above > 0 ? 0 : settings.length(), quantities) {
  if (settings.beat_above == 0) {
    return;
  }
  if (settings.schedule == nullptr) {
    setup.reject("beat_above", "needs the `schedule` whose beats are to be followed.");
  }
  if (settings.period > 0) {
    setup.reject("beat_above", "and `period` both say when a cycle ends. Keep one.");
  }
  beats_ = settings.schedule;
  threshold_ = settings.beat_above;
  onsets_ = &setup.keep_numbers("onsets");
  resting_ = setup.keep("resting", std::vector<double>{NAN}).data();
}

double Cycles::start(int cycle) const {
  return beats_ == nullptr ? cycle * period_ : onsets_->empty() ? NAN : onsets_->at(cycle);
}

double Cycles::phase(double time) const {
  return beats_ != nullptr ? time - start(count()) : std::fmod(time, period_);
}

int Cycles::count() const {
  return records_.empty() ? 0 : static_cast<int>(records_.size()) / (statistics * quantities_) - 1;
}

double Cycles::of(Statistic statistic, int cycle, int quantity) const {
  const double record = records_.at(
      (static_cast<std::size_t>(cycle) * quantities_ + quantity) * statistics + statistic);
  return statistic == mean && beats_ != nullptr ? record / length(cycle) : record;
}

void Cycles::add(std::span<const double> values) {
  if (!last_.empty()) {
    widest_gap_ = std::max(widest_gap_, state_.time - last_.back());
  }
  add_step(values);
  const auto make_room = [](std::vector<double>& list, std::size_t more) {
    if (list.capacity() < list.size() + more) {
      list.reserve(2 * list.size() + more);
    }
  };
  make_room(records_, active() ? spare_cycles * statistics * quantities_ : 0);
  if (beats_ != nullptr) {
    make_room(*onsets_, spare_cycles);
  }
}

void Cycles::add_step(std::span<const double> values) {
  if (!active() || quantities_ == 0) {
    return;
  }
  const double now = state_.time;
  if (last_.empty()) {
    last_.assign(values.begin(), values.end());
    last_.push_back(now);
    begin_cycle();
  }
  // Where a cycle ends between two samples, the line between them is cut there.
  if (beats_ != nullptr) {
    if (const std::optional<double> onset = find_onset()) {
      extend(values, *onset, false);
      onsets_->push_back(*onset);
      if (onsets_->size() == 1) {
        records_.clear();  // what came before the first beat is no cycle
      }
      begin_cycle();
    }
    extend(values, now, true);
    return;
  }
  for (bool reached = false; !reached;) {
    const double boundary = (count() + 1) * period_;
    reached = now <= boundary + 1e-9 * period_;
    extend(values, reached ? now : boundary, reached);
    if (last_.back() >= boundary - 1e-9 * period_) {
      begin_cycle();
    }
  }
}

void Cycles::note_extreme(int quantity, double value) {
  if (records_.empty() || (beats_ == nullptr && state_.time > start(count() + 1))) {
    return;  // its cycle has no record yet
  }
  double* record =
      &records_[records_.size() - static_cast<std::size_t>(statistics) * (quantities_ - quantity)];
  record[lowest] = std::fmin(record[lowest], value);
  record[highest] = std::fmax(record[highest], value);
}

std::optional<double> Cycles::find_onset() {
  const double now = state_.time;
  double activity = 0;
  beats_->activity(now, {&activity, 1});
  const double before = *resting_;
  // A beat must fall to half of the threshold before the next, so that a ripple is not one.
  const bool rests = activity < (std::isnan(before) && now > 0 ? threshold_ / 2 : threshold_);
  *resting_ = rests ? activity : NAN;
  if (rests || std::isnan(before) || now == last_.back()) {
    return std::nullopt;
  }
  return std::lerp(last_.back(), now, (threshold_ - before) / (activity - before));
}

void Cycles::extend(std::span<const double> values, double until, bool reached) {
  const double fraction = reached ? 1 : (until - last_.back()) / (state_.time - last_.back());
  const double scale = beats_ != nullptr ? 1 : period_;  // a beat's length is not known yet
  double* record = &records_[records_.size() - static_cast<std::size_t>(statistics) * quantities_];
  for (int quantity = 0; quantity < quantities_; ++quantity, record += statistics) {
    const double step = fraction * (values[quantity] - last_[quantity]);
    record[mean] += (last_[quantity] + step / 2) * (until - last_.back()) / scale;
    record[change] += step;
    last_[quantity] = reached ? values[quantity] : last_[quantity] + step;
    if (reached) {
      record[lowest] = std::fmin(record[lowest], values[quantity]);
      record[highest] = std::fmax(record[highest], values[quantity]);
    }
  }
  last_.back() = until;
}

void Cycles::begin_cycle() {
  for (int quantity = 0; quantity < quantities_; ++quantity) {
    records_.insert(records_.end(), {0, INFINITY, -INFINITY, 0});
  }
}

void Cycles::doubt(Results& results) const {
  if (beats_ != nullptr && count() == 0) {
    results.warn({"no_whole_cycle",
                  "time.end",
                  fmt::format("No beat was whole when the run ended: the activity {} through {:g}. "
                              "So there are no results for a cycle, such as a mean.",
                              onsets_->empty() ? "never rose" : "rose only once", threshold_),
                  "If it should beat, raise time.end, or lower `beat_above`.",
                  {}});
  } else if (period_ > 0 && count() == 0) {
    results.warn(
        {"no_whole_cycle",
         "time.end",
         fmt::format("No cycle of {:.4g} s was whole when the run ended, so "
                     "there are no results for a cycle, such as a mean.",
                     period_),
         fmt::format("Raise time.end to several cycles; {:.4g} s gives the first.", period_),
         {}});
  } else if (count() > 0 && fewest_samples * widest_gap_ > (1 + 1e-6) * length(count() - 1)) {
    results.warn({"few_samples",
                  "",
                  fmt::format("{} has only {:.1f} samples in a cycle, so its means and peaks "
                              "depend on where they fall.",
                              name_, length(count() - 1) / widest_gap_),
                  "Give that diagnostic a shorter `every`.",
                  {name_}});
  }
}

void Cycles::report(Results& results, const Result& like,
                    const std::function<double(int)>& value) const {
  doubt(results);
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
  doubt(results);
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

}  // namespace CHYLE_SPACE
