#include "kernel/simulation.hpp"

#include <fmt/format.h>

#include <chyle/copy_state.hpp>
#include <chyle/stopwatch.hpp>
#include <chyle/subnormals.hpp>

namespace chyle {
namespace {

constexpr int profile_one_in = 17;    // steps; a prime, so as not to beat with the output
constexpr double same_time = 1e-7;    // of an interval: times this near are one
constexpr double most_courant = 0.3;  // for the automatic step of an explicit stepper
/// Of the last step. A sliver of a step must undo, in no time, all the slip that a solve has left,
/// which spoils the pressure and the loads. So an output waits for a stop that is nearer than this.
constexpr double least_step = 0.25;

double next_multiple(double time, double interval) {
  return (std::floor(time / interval + same_time) + 1) * interval;
}

double& keep_number(State& state, const std::string& name, double initial) {
  return state.keep("time." + name, std::vector{initial}).front();
}

}  // namespace

Simulation::Simulation(Experiment& experiment, Sampler sampler)
    : experiment_(experiment),
      model_(*experiment.model),
      stepper_(model_.only(Kind::stepper)),
      sampler_(std::move(sampler)),
      stability_(model_),
      readers_(experiment),
      automatic_(std::isnan(experiment.time.step)),
      controls_error_(stepper_.as<Stepper>().error().has_value()),
      intervals_(experiment.intervals()),
      longest_step_(std::min(experiment.time.max_step,
                             std::ranges::min(intervals_) / (controls_error_ ? 1 : 8))),
      wanted_step_(keep_number(model_.state, "wanted_step",
                               automatic_ ? longest_step_ : experiment.time.step)),
      last_step_(keep_number(model_.state, "last_step", wanted_step_)),
      input_step_(keep_number(model_.state, "input_step", longest_step_)),
      calm_(keep_number(model_.state, "calm_stretches", 0)),
      steps_(keep_number(model_.state, "steps", 0)),
      rollbacks_(keep_number(model_.state, "rollbacks", 0)),
      stopped_(keep_number(model_.state, "stopped", 0)) {}

bool Simulation::finished() const {
  return stopped_ != 0 || model_.state.time >= experiment_.time.end;
}

void Simulation::start() { sample(-INFINITY); }

double Simulation::next_output(double time) const {
  double next = INFINITY;
  for (const double interval : intervals_) {
    next = std::min(next, next_multiple(time, interval));
  }
  return next;
}

bool Simulation::was_shaped_by(double end) const {
  return next_output(before_end->time) != end ||
         std::ranges::any_of(experiment_.diagnostics, [&](const auto& diagnostic) {
           return next_multiple(before_end->time, diagnostic.every) >
                  end + same_time * diagnostic.every;
         });
}

double Simulation::step_limit() {
  double least = INFINITY;
  const double fixed = experiment_.time.step;
  // A limit is for accuracy, and leaves a margin. Those that follow a start soon lift.
  const bool late = steps_ >= 25 || next_output(model_.state.time) >= experiment_.time.end;
  for (const Member& member : model_.members) {
    const double limit = member.component->step_limit();
    least = limit > 0 ? std::min(least, limit) : least;
    if (late && limit > 0 && fixed > 2 * limit &&
        std::ranges::count(model_.state.warnings, member.key, &Warning::place) == 0) {
      model_.state.warn({"long_step", member.key,
                         fmt::format("{} needs steps of about {:.2g} s, but they are {:.2g} s.",
                                     member.key, limit, fixed),
                         R"(Use a shorter step, or time.step = "auto".)"});
    }
  }
  return least;
}

Simulation::Stretch Simulation::plan() {
  const double now = model_.state.time;
  const double interval = std::ranges::min(intervals_);
  const double sliver = std::max(same_time * interval, least_step * std::min(last_step_, interval));
  double stop = next_output(now);
  if (next_output(stop) < stop + sliver) {
    stop = next_output(stop);
  }
  if (before_end || stop > experiment_.time.end - sliver) {
    stop = experiment_.time.end;
    if (!before_end) {
      before_end = model_.state;
    }
  }
  const double limit = step_limit();
  const double free = automatic_ ? std::min(wanted_step_, limit) : wanted_step_;
  // After a pulse or a jump the step doubles in short stretches, since the flow is still answering.
  bool held = automatic_ && input_step_ < free;
  for (double wanted = held ? input_step_ : free;; held = true) {
    const bool brief = controls_error_ || (held && wanted > 1.5 * last_step_);
    Stretch stretch = divide(stop, wanted, brief ? 8 : 128);
    const auto& followed = experiment_.followed_steps;
    const int steps = followed ? followed(stretch.step, stretch.steps) : stretch.steps;
    if (steps >= std::min(stretch.steps, Stability::window)) {
      stretch.next_input_step = held ? std::min(2 * wanted, longest_step_) : longest_step_;
      if (steps < stretch.steps) {
        stretch = {steps, stretch.step, now + steps * stretch.step, false, stretch.next_input_step};
      }
      return stretch;
    }
    wanted /= 2;
  }
}

Simulation::Stretch Simulation::divide(double stop, double wanted, int usual) const {
  const double now = model_.state.time;
  double count = std::max(1.0, std::ceil((stop - now) / wanted - 1e-6));
  // A whole window of steps shows an instability. But far shorter steps would jolt the last loads.
  const bool closing = stop == experiment_.time.end && calm_ > 0;
  if (automatic_ && !controls_error_ && count > 1 && !closing) {
    count = std::max<double>(count, Stability::window);
  }
  // Rounding must not pass for a new step, for which a solver may factorise anew.
  double step = (stop - now) / count;
  if (std::abs(step - last_step_) < 1e-8 * step) {
    step = last_step_;
  }
  if (count < 2 * usual) {
    return {static_cast<int>(count), step, stop, true};
  }
  return {usual, step, now + usual * step, false};
}

void Simulation::take_step(const Step& step, double end) {
  model_.profiling = ++taken_ % profile_one_in == 0;
  const Stopwatch watch(profiled_seconds_, model_.profiling);
  model_.step_length = step.length;
  const bool reading = Readers::due(step.time, end);
  // Where finding the pressure moves the state a little, that must not depend on when the run ends.
  const bool feeds_back = controls_error_ || !model_.pressure_intervals.empty();
  const bool for_readers = reading && readers_.need_pressure(feeds_back ? INFINITY : end);
  stepper_.as<Stepper>().advance({step.time, step.length, step.wants_pressure || for_readers});
  model_.state.time = end;
  model_.evolve(step.length);
  if (reading && model_.state.position.allFinite()) {
    readers_.read(end);
  }
}

std::optional<double> Simulation::take(const Stretch& stretch) {
  const double start = model_.state.time;
  double error = 0;
  stability_.make_room(stretch.steps);
  for (int left = stretch.steps - 1; left >= 0; --left) {
    if (left < stretch.steps - 1 && interrupted && interrupted()) {
      return std::nullopt;
    }
    const double end = left == 0 ? stretch.end : start + (stretch.steps - left) * stretch.step;
    take_step({model_.state.time, stretch.step, left == 0 && stretch.lands}, end);
    if (left < (controls_error_ ? 1 : Stability::window)) {
      stability_.observe(left);
    }
    const double estimate = stepper_.as<Stepper>().error().value_or(0);
    if (!std::isfinite(estimate)) {
      return INFINITY;
    }
    error = automatic_ ? std::max(error, estimate) : 0;
    if (error > 1) {
      return error;
    }
  }
  return error;
}

bool Simulation::judge(const Stretch& stretch, double error) {
  const double courant = error > 1 ? 0 : stability_.courant(stretch.step);
  const bool rough =
      !controls_error_ && stretch.steps >= Stability::window && stability_.rough(stretch.step);
  const bool blown = courant > 1e3 || (rough && courant > 1);
  if (!automatic_) {
    return !blown && std::isfinite(error);
  }

  double factor = 0;
  bool stands = false;
  if (blown) {
    factor = 0.7;
  } else if (controls_error_) {
    stands = error <= 1;
    factor = std::clamp(0.8 / std::cbrt(error + 1e-9), 0.25, calm_ == 0 ? 1.0 : 1.5);
  } else if (rough || courant > 2 * most_courant) {
    factor = 0.87;
  } else {
    // The step creeps up, ever faster, so that it tries the limit about once in forty stretches.
    stands = true;
    factor = std::min({1 + 0.001 * (1 + calm_ / 8), 1.1, most_courant / (courant + 1e-9)});
  }

  if (stands) {
    calm_ += 1;
    // A step that output times cut short says little about a longer one.
    const double tried = stretch.step > 0.5 * wanted_step_ || factor < 1 ? factor : 1;
    wanted_step_ = std::min(longest_step_, wanted_step_ * tried);
    return true;
  }
  if (stretch.step < 1e-7 * longest_step_) {
    return false;
  }
  model_.state.restore(saved_);
  wanted_step_ = stretch.step * (blown && calm_ == 0 ? 0.5 : factor);
  calm_ = 0;
  rollbacks_ += 1;
  return true;
}

bool Simulation::advance() {
  [[maybe_unused]] const FlushSubnormals flush;
  const Stretch stretch = plan();
  const double start = model_.state.time;
  copy_state(model_, saved_);
  try {
    const std::optional<double> error = take(stretch);
    if (!error) {
      model_.state.restore(saved_);
      return false;
    }
    if (!judge(stretch, *error)) {
      report_instability(stretch);
    }
    if (model_.state.time == start) {
      return false;  // rolled back
    }
    if (!automatic_ && !controls_error_ && !model_.state.has_warned("swing", "time") &&
        stability_.swinging(stretch.step)) {
      model_.state.warn(
          {"swing", "time",
           "Velocities swing from step to step, by over a tenth of the largest speed.",
           R"(Use a shorter step, time.step = "auto", or time.type = "bdf2".)"});
    }
    last_step_ = stretch.step;
    input_step_ = stretch.next_input_step;
    steps_ += stretch.steps;
    if (stretch.lands) {
      sample(start);
    }
    return stretch.lands;
  } catch (...) {
    model_.state.restore(saved_);
    throw;
  }
}

void Simulation::sample(double since) {
  const double now = model_.state.time;
  // Twice: when one diagnostic finishes the run, the others owe their last sample too.
  for (const bool last : {false, true}) {
    for (const auto& [member, every] : experiment_.diagnostics) {
      const bool due = next_multiple(since, every) <= now + same_time * every;
      if (last ? !due && finished() : due) {
        const Stopwatch watch(sampling_seconds_[member], true);
        try {
          stopped_ = sampler_(*member) ? 1 : stopped_;
        } catch (const std::runtime_error& error) {
          throw std::runtime_error(
              fmt::format("{} failed at t = {:g} s: {}", member->key, now, error.what()));
        }
      }
    }
  }
}

void Simulation::report_instability(const Stretch& stretch) {
  model_.state.restore(saved_);
  for (int k = 0; k < model_.points.size() && model_.grid.open(); ++k) {
    if (const Vector at = saved_.position.col(k); !model_.grid.contains(at, 0.5)) {
      throw std::runtime_error(fmt::format(
          "{} left the box at t = {:.6g} s, near {}. Only tracers can pass an open edge. End the "
          "run sooner, or make the box longer.",
          model_.points.owner(k), saved_.time, model_.grid.in_words(at)));
    }
  }
  // Takes the stretch again, to catch the instability while it still has a place.
  for (int taken = 0; taken < stretch.steps; ++taken) {
    take_step({model_.state.time, stretch.step, false}, model_.state.time + stretch.step);
    stability_.observe(0);
    if (!stability_.blown_scalar().empty() ||
        (controls_error_ ? !std::isfinite(stepper_.as<Stepper>().error().value())
                         : stability_.courant(stretch.step) > 1)) {
      break;
    }
  }
  const double when = model_.state.time;
  const std::string where = stability_.worst_place();
  const char* suspects =
      stability_.blown_scalar().empty() ? "the forces and sources" : "its reaction and sources";
  const double cure = automatic_ ? 0 : find_stable_step(stretch.step, when);
  const std::string advice =
      cure > 0 ? fmt::format(R"(Try time.step = "{:.2g} s", or "auto".)", cure)
      : automatic_
          ? fmt::format("A step of {:.2g} s did not cure it, so check {}.", stretch.step, suspects)
          : fmt::format(
                R"(No shorter step that was tried cured it. Try time.step = "auto", and check {}.)",
                suspects);
  throw std::runtime_error(
      fmt::format("The run became unstable at t = {:.6g} s {}. {}", when, where, advice));
}

double Simulation::find_stable_step(double unstable, double failed_at) {
  constexpr int halvings = 20;
  constexpr double margin = 0.6;  // the limit moves as the structure does
  const int batch = controls_error_ ? 8 : 32;
  double step = unstable;
  for (int halving = 0; halving < halvings; ++halving) {
    step /= 2;
    model_.state.restore(saved_);
    // A trial goes well past the time of the failure, and is long enough for a slow mode to grow.
    const double wanted = 2 * (failed_at - saved_.time) / step / batch;
    int left = static_cast<int>(std::clamp(wanted, controls_error_ ? 2.0 : 16.0, 128.0));
    for (; left > 0; --left) {
      const double error =
          take({batch, step, model_.state.time + batch * step, false}).value_or(INFINITY);
      if (!std::isfinite(error) || stability_.courant(step) > 2 * most_courant) {
        break;
      }
    }
    if (left == 0 && (controls_error_ || !stability_.rough(step))) {
      return model_.state.time > failed_at ? margin * step : 0;
    }
  }
  return 0;
}

std::map<std::string, double> Simulation::profile() const {
  std::map<std::string, double> seconds;
  double unclaimed = profiled_seconds_;
  for (const Member& member : model_.members) {
    if (member.kind != Kind::structure) {
      seconds[member.key] = member.seconds * profile_one_in;
      unclaimed -= member.seconds;
    }
  }
  seconds[stepper_.key] += std::max(unclaimed, 0.0) * profile_one_in;
  for (const auto& [member, spent] : sampling_seconds_) {
    seconds[member->key] += spent;
  }
  return seconds;
}

}  // namespace chyle
