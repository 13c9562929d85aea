#include "checks/checks.hpp"

#include "checks/flow_speed.hpp"
#include "checks/placement.hpp"

namespace chyle {
namespace {

std::vector<Fibres> placed_fibres(Model& model) {
  std::vector<Fibres> all = fibres_of(model);
  for (Fibres& fibres : all) {
    fibres.misplaced = check_placement(model, fibres);
  }
  return all;
}

}  // namespace

Checks& Checks::add_to(Experiment& experiment) {
  auto checks = std::make_unique<Checks>(experiment);
  Checks& added = *checks;
  experiment.model->members.push_back({Checks::kind, "checks", "checks", std::move(checks)});
  return added;
}

Checks::Checks(Experiment& experiment)
    : model_(*experiment.model),
      fixed_step_(!std::isnan(experiment.time.step)),
      // An implicit step costs, and covers, about sixteen explicit ones.
      every_(model_.only(Kind::stepper).as<Stepper>().error() ? 16 : 256),
      fibres_(placed_fibres(model_)),
      walls_(model_, fibres_),
      net_forces_(model_),
      steps_since_(model_.state.numbers("checks.since", 3)[0]),
      seconds_since_(model_.state.numbers("checks.since", 3)[1]),
      steps_(model_.state.numbers("checks.since", 3)[2]) {
  for (const Fibres& fibres : fibres_) {
    if (!fibres.misplaced) {
      if (dimensions == 2) {  // in 3D, no row of points is a wall
        check_loose_points(model_, fibres);
      }
      shapes_.emplace_back(model_, fibres).inspect();
    }
  }
  walls_.inspect_start();
  // A muscle may be at rest at the start, so its balance is tried at some later times too.
  for (const double share : {0.0, 0.0137, 0.137, 0.382, 0.618}) {
    net_forces_.inspect(share * experiment.time.end);
  }
}

void Checks::evolve(double length) {
  walls_.evolve(length);
  seconds_since_ += length;
  // More often at first, so that a short run is watched too.
  if (++steps_since_ >= std::clamp<double>(++steps_ / 4, 8, every_)) {
    inspect();
  }
}

void Checks::add_doubts(std::vector<Warning>& doubts) const { walls_.add_doubts(doubts); }

void Checks::finish() {
  inspect();
  walls_.finish(top_speed(model_));
}

void Checks::inspect() {
  const double steps = steps_since_;
  const double elapsed = seconds_since_;
  const double speed = top_speed(model_);
  // A step that has blown up is about to be rolled back, or to end the run.
  if (steps == 0 || model_.grid.empty() || !std::isfinite(speed + model_.state.position.sum())) {
    return;
  }
  steps_since_ = seconds_since_ = 0;
  for (Shape& shape : shapes_) {
    shape.inspect();
  }
  walls_.inspect(elapsed, speed);
  net_forces_.inspect(model_.state.time);
  check_layers(model_, speed);
  if (fixed_step_) {
    check_fixed_step(model_, speed, elapsed / steps);
  }
}

}  // namespace chyle
