#include "beats.hpp"

#include <fmt/format.h>

#include <utility>

namespace chyle {
namespace {

constexpr std::size_t most_of_a_part = 16;
constexpr int most_between_samples = 32;

EventTable table_of_indices(const std::string& name, std::vector<Column> first,
                            const std::string& x, const std::string& x_label,
                            const std::string& ending) {
  EventTable table{name, std::move(first)};
  for (const IndexName& index : index_names) {
    table.columns.push_back({index.name, index.unit});
  }
  const auto plot = [&](const std::string& title, const std::string& label,
                        const std::vector<std::string>& y) {
    table.plots.push_back({title + ending, label, y, x_label,
                           std::vector(x.empty() ? 0 : y.size(), x), Plot::Style::dots});
  };
  plot("EDD and ESD", "Diameter", {"edd", "esd"});
  for (const BeatIndex index : {ejection_fraction, frequency, flow}) {
    plot(index_names[index].label, index_names[index].label, {index_names[index].name});
  }
  return table;
}

}  // namespace

void Beats::Settings::declare(Schema& schema) {
  schema.add("across", across, "m", "A pair of wall points in each chamber, such as vessel.gauges.")
      .optional();
  schema
      .add("chambers", chambers,
           "Or chambers of a network, by their names. A part's name gives up to 16 of its own.")
      .optional();
  schema
      .add("trace", trace, "A measured diameter against time. It is read whole, and is chamber 0.")
      .table()
      .optional();
  schema.add("length", length, "m", "Of a resolved or a measured chamber, for its stroke volume.")
      .positive()
      .optional();
  schema
      .add("threshold", threshold,
           "The least fall that is a beat, over the diameter. By default 0.005, and 0.03 in a "
           "trace.")
      .positive()
      .optional();
  schema.add("from", from, "s", "Earlier beats do not count towards the means.").optional();
  schema
      .add("inlet_pressure", inlet_pressure, "Pa",
           "Of the protocol. Each stretch in which it and the outlet's are held is a step.")
      .of({"t"})
      .optional();
  schema.add("outlet_pressure", outlet_pressure, "Pa", "Likewise.").of({"t"}).optional();
  schema.add("step_tolerance", step_tolerance, "Pa", "How far a pressure may stray within a step.")
      .positive()
      .optional();
  schema
      .add("passive_diameter", passive_diameter, "m",
           "Dmax at the inlet's pressure p, for the tone.")
      .of({"p"})
      .optional();
}

Beats::Beats(Settings settings, Setup& setup)
    : s_(std::move(settings)),
      name_(setup.name()),
      state_(setup.state()),
      reader_(setup, "across", s_.across, s_.chambers, most_of_a_part),
      flows_(setup.keep_numbers("flows", reader_.size())),
      passed_(setup.keep_numbers("passed", reader_.size())),
      sampled_(setup.keep_numbers("sampled", 1)[0]),
      interval_(setup.keep_numbers("interval", 1)[0]) {
  if (reader_.size() == 0 && !s_.trace.given()) {
    setup.reject("across", "or `chambers` or `trace` is needed.");
  }
  if (s_.passive_diameter.uses("p") && !setup.has("inlet_pressure")) {
    setup.reject("passive_diameter", "reads the pressure, so it needs `inlet_pressure`.");
  }
  if (reader_.size() > 0) {
    Recording& model = recordings_.emplace_back(
        Recording{{}, {}, {setup.keep_numbers("steps"), s_.step_tolerance}, 1});
    for (int k = 0; k < reader_.size(); ++k) {
      model.logs.emplace_back(setup.keep_numbers(fmt::format("trace_{}", k)),
                              setup.keep_numbers(fmt::format("beats_{}", k)),
                              std::isnan(s_.threshold) ? 0.005 : s_.threshold);
      model.lengths.push_back(reader_.resolved() ? s_.length : reader_.element(k).length);
    }
  }
  if (s_.trace.given()) {
    read_trace();
  }
}

void Beats::read_trace() {
  Recording& trace = recordings_.emplace_back(
      Recording{{{measured_[0], measured_[1], std::isnan(s_.threshold) ? 0.03 : s_.threshold,
                  TraceKind::measured}},
                {s_.length},
                {measured_[2], s_.step_tolerance},
                0,
                reader_.size() > 0 ? "measured_" : ""});
  for (const auto [time, diameter] : s_.trace.rows("s", "m")) {
    if (diameter > 0) {  // trackers write 0 where they lose the wall
      trace.logs[0].add({time, diameter, NAN});
      trace.steps.add(time, s_.inlet_pressure(time), s_.outlet_pressure(time), diameter);
    }
  }
  if (trace.logs[0].points().empty()) {
    s_.trace.reject("has no diameter above 0.");
  }
}

void Beats::evolve(double length) {
  for (int k = 0; k < reader_.size() && reader_.resolved(); ++k) {
    const double now = reader_.flow(k);
    passed_[k] += length * (std::exchange(flows_[k], now) + now) / 2;
  }
  // A trough may lie between samples. Very short steps would flood the trace, so some are skipped.
  if (reader_.size() > 0 &&
      state_.time - recordings_.front().logs[0].last_time() >= interval_ / most_between_samples) {
    read_chambers();
  }
}

void Beats::read_chambers() {
  for (int k = 0; k < reader_.size(); ++k) {
    recordings_.front().logs[k].add(
        {state_.time, reader_.diameter(k), reader_.resolved() ? passed_[k] : reader_.passed(k)});
  }
}

void Beats::sample(Sample& /*sample*/) {
  if (reader_.size() == 0) {
    return;
  }
  const double now = state_.time;
  interval_ = now - std::exchange(sampled_, now);
  read_chambers();
  double mean = 0;
  for (int k = 0; k < reader_.size(); ++k) {
    mean += reader_.diameter(k) / reader_.size();
  }
  recordings_.front().steps.add(now, s_.inlet_pressure(now), s_.outlet_pressure(now), mean);
}

Indices Beats::indices(const Beat& beat, double length) const {
  // A step in pressure may come just as a beat starts, and the beat then belongs to the new one.
  return indices_of(beat, s_.passive_diameter(s_.inlet_pressure(beat.half_time)), length);
}

/// A chamber that does not beat has one beat of no size. Its flow is over whole periods of the
/// others.
Indices Beats::at_rest(const BeatLog& log, double length, double period) const {
  const std::vector<TracePoint> points = log.points();
  const TracePoint& last = points.back();
  const double span = 0.3 * (last.time - points.front().time);
  const double from = last.time - (period > 0 ? period * std::ceil(span / period) : span);
  const TracePoint& late = *std::ranges::lower_bound(points, from, {}, &TracePoint::time);
  Indices still = indices({.half_time = last.time,
                           .period = last.time - late.time,
                           .edd = last.diameter,
                           .esd = last.diameter,
                           .passed = last.passed - late.passed},
                          length);
  still[frequency] = period > 0 ? NAN : 0;
  return still;
}

std::vector<Indices> Beats::beats_within(const BeatLog& log, double length,
                                         const PressureSteps::Held* step) const {
  std::vector<Indices> beats;
  for (const Beat& beat : log.whole()) {
    const bool within = step == nullptr || (beat.start >= step->start - 0.1 * beat.period &&
                                            beat.half_time + beat.period <= step->end);
    if (within && beat.start >= s_.from) {
      beats.push_back(indices(beat, length));
    }
  }
  return beats;
}

Beats::Means Beats::means(const Recording& recording, const PressureSteps::Held* step,
                          Results& doubts) const {
  const std::string place = name_ + (recording.prefix.empty() ? "" : ".trace");
  const std::string when =
      step == nullptr ? "" : fmt::format(" in the step from {:g} s", step->start);
  const auto count = static_cast<double>(recording.logs.size());
  std::vector<Indices> chambers;
  std::vector<std::size_t> resting;
  Indices drifts{};
  std::size_t most_beats = 0;
  double counted = 0;
  double least_share = 1;  // of a chamber's largest amplitude
  for (std::size_t k = 0; k < recording.logs.size(); ++k) {
    const std::vector<Indices> beats = beats_within(recording.logs[k], recording.lengths[k], step);
    if (beats.empty()) {
      resting.push_back(k);
      continue;
    }
    const std::span kept = settled(beats);
    chambers.push_back(mean_of(kept, true));
    counted += static_cast<double>(kept.size()) / count;
    most_beats = std::max(most_beats, beats.size());
    const auto [least, most] =
        std::ranges::minmax(kept, {}, [](const Indices& beat) { return beat[amplitude]; });
    least_share = std::min(least_share, least[amplitude] / most[amplitude]);
    for (const BeatIndex index : judged_indices) {
      drifts[index] += drift_of(kept, index) / count;
    }
  }
  const auto rests = [&](const BeatLog& log) {
    return step == nullptr ? log.rests(s_.from) : !log.contracts(step->start, step->end);
  };
  if (chambers.empty() && !std::ranges::all_of(recording.logs, rests)) {
    doubts.warn({"no_whole_cycle",
                 place,
                 fmt::format("{} found no whole beat{}, so it has no means there. A beat is whole "
                             "once the next has passed its trough.",
                             name_, when),
                 step == nullptr ? "Raise time.end." : "Hold each step for longer.",
                 {}});
    return {mean_of({}, true), 0};
  }
  const double period = 1 / mean_of(chambers, false)[frequency];
  for (const std::size_t k : resting) {
    chambers.push_back(step == nullptr ? at_rest(recording.logs[k], recording.lengths[k], period)
                                       : indices({.half_time = step->end,
                                                  .period = period > 0 ? period : INFINITY,
                                                  .edd = step->diameter,
                                                  .esd = step->diameter,
                                                  .passed = NAN},
                                                 recording.lengths[k]));
  }

  const bool modelled = recording.first_number > 0;
  std::vector<std::string> in_doubt;
  for (const IndexName& index : index_names) {
    const std::string result = name_ + "." + recording.prefix + index.name;
    if (step == nullptr || step->start == recording.steps.all().back().start) {
      in_doubt.push_back(result);
    }
    if (step != nullptr) {
      in_doubt.push_back(result + "_steps");
    }
  }
  if (const BeatLog& log = recording.logs.front();
      step == nullptr && period > 0 && std::ranges::none_of(recording.logs, [&](const auto& one) {
        return one.contracts(log.last_time() - 3 * period, INFINITY);
      })) {
    doubts.warn(
        {"drift", place,
         fmt::format("{} found no beat in the last {:.3g} s, so its means are of earlier ones.",
                     name_, 3 * period),
         "For the quiet end alone, give a later `from`.", in_doubt});
  }
  const auto worst =
      std::ranges::max_element(drifts, {}, [](double drift) { return std::abs(drift); }) -
      drifts.begin();
  if (const bool drifting = std::abs(drifts[worst]) > 0.02;
      drifting || (most_beats == 1 && modelled)) {
    doubts.warn(
        {"drift", place,
         drifting
             ? fmt::format(
                   "{}.{} has not settled{}: it changed by {:.2g}% within the beats that count.",
                   name_, index_names[worst].name, when, 100 * drifts[worst])
             : fmt::format("The means of {}{} are from one beat, which may not have settled.",
                           name_, when),
         modelled ? "Raise time.end, or hold each step for longer."
                  : "Give the protocol's pressures, or a later `from`.",
         in_doubt});
  }
  if (least_share < 0.2) {
    doubts.warn({"uneven_beats", place,
                 fmt::format("The means of {}{} count falls that are {:.2g}% of the largest.",
                             name_, when, 100 * least_share),
                 "If those are no beats, raise its `threshold`.", in_doubt});
  }
  return {mean_of(chambers, false), counted};
}

void Beats::add_beats(const Recording& recording, EventTable& table) const {
  std::multimap<double, std::vector<double>> rows;
  for (std::size_t k = 0; k < recording.logs.size(); ++k) {
    for (double number = 0; const Beat& beat : recording.logs[k].whole()) {
      std::vector<double> row{beat.start, static_cast<double>(k) + recording.first_number,
                              ++number};
      std::ranges::copy(indices(beat, recording.lengths[k]), std::back_inserter(row));
      rows.emplace(beat.start, row);
    }
  }
  for (const auto& [start, row] : rows) {
    table.values.insert(table.values.end(), row.begin(), row.end());
  }
}

void Beats::add_steps(const Recording& recording, EventTable& table, Results& results) const {
  const std::vector<PressureSteps::Held> steps = recording.steps.all();
  std::array<std::vector<double>, index_count> lists;
  for (const PressureSteps::Held& step : steps) {
    const auto [indices, beats] = means(recording, &step, results);
    table.values.insert(table.values.end(), {step.start, recording.first_number == 0 ? 1.0 : 0.0,
                                             step.inlet, step.outlet, beats});
    table.values.insert(table.values.end(), indices.begin(), indices.end());
    for (int index = 0; index < index_count; ++index) {
      lists[index].push_back(indices[index]);
    }
  }
  for (int index = 0; const auto& [name, unit, label, headline] : index_names) {
    results.add(recording.prefix + name + "_steps", lists[index++], unit,
                std::string(label) + ", in each step");
  }
}

void Beats::conclude(Results& results) const {
  EventTable each =
      table_of_indices("", {{"chamber", ""}, {"beat", ""}}, "", "Time", " of each beat");
  std::optional<EventTable> by_step;
  for (const Recording& recording : recordings_) {
    add_beats(recording, each);
    const std::vector<PressureSteps::Held> steps = recording.steps.all();
    const bool stepped = steps.size() > 1;
    const auto [indices, beats] = means(recording, stepped ? &steps.back() : nullptr, results);
    for (int index = 0; const auto& [name, unit, label, headline] : index_names) {
      const double value = indices[index++];
      const std::string whose = recording.prefix.empty() ? "" : ", measured";
      results
          .add(recording.prefix + name, value, unit,
               label + whose + (stepped ? ", in the last step" : ""))
          .headline = headline && (recording.first_number > 0 || !std::isnan(value));
    }
    results.add(recording.prefix + "beats", beats, "", "Beats in those means");
    if (stepped && !by_step) {
      const bool outlet_alone = std::ranges::none_of(steps, [&](const auto& step) {
        return std::abs(step.inlet - steps[0].inlet) > s_.step_tolerance;
      });
      by_step = table_of_indices("steps",
                                 {{"measured", ""},
                                  {"inlet_pressure", "cmH2O"},
                                  {"outlet_pressure", "cmH2O"},
                                  {"beats", ""}},
                                 outlet_alone ? "outlet_pressure" : "inlet_pressure",
                                 outlet_alone ? "Outlet's pressure" : "Inlet's pressure",
                                 " in each step");
    }
    if (stepped) {
      add_steps(recording, *by_step, results);
    }
  }
  results.add(std::move(each));
  if (by_step) {
    results.add(std::move(*by_step));
  }
}

}  // namespace chyle
