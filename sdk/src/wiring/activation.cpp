#include <chyle/activation.hpp>
#include <chyle/scalar.hpp>

namespace CHYLE_SPACE {

void Activation::Timing::declare(Schema& schema) {
  schema
      .add("schedule", schedule,
           "With one, the formulas hold at an activity of 1, and nothing is changed at 0. Each "
           "part of the region is a unit.")
      .optional();
  schema
      .add("activity", activity,
           "The same for each piece by itself, of the scalars where it is, of its first place, "
           "and of t. It multiplies a schedule's.")
      .relation()
      .optional();
}

Activation::Activation(const Setup& setup, const std::string& setting, Formula formula, double rest,
                       const Timing& timing, const Region& on, std::vector<Element> elements)
    : formula_(std::move(formula)), rest_(rest) {
  if (!setup.has(setting)) {
    return;
  }
  schedule_ = timing.schedule;
  if (timing.activity.given()) {
    model_ = &setup.model();
    activity_ = local_relation(*model_, timing.activity, "");
    variables_.resize(first_scalar + model_->scalars.size());
  }
  elements_ = std::move(elements);
  units_ = on.units();
  changes_ = formula_.uses("t");
  std::vector<int> unit_of_point(setup.points().size(), -1);
  for (int unit = 0; unit < std::ssize(units_); ++unit) {
    for (const int k : units_[unit]) {
      unit_of_point[k] = unit;
    }
  }
  const auto driven = [&](int k) { return unit_of_point[k] >= 0; };
  for (const Curve& curve : on.curves) {
    if (schedule_ != nullptr && std::ranges::none_of(curve.points, driven)) {
      setup.reject("on", "has a curve of " + setup.points().owner(curve.points.back()) +
                             " that is in none of its parts, so the schedule would never drive "
                             "it. Give it a law of its own.");
    }
  }
  Places places;
  for (const auto& [point, at] : elements_) {
    places.push_back(at);
    unit_of_.push_back(unit_of_point[point]);
    full_.push_back(evaluate_at(formula_, at));
  }
  activities_.resize(units_.size());
  values_ = full_;
  // A curvature changes its sign in an image that runs the same way, so the size alone is judged.
  // A displacement may be nothing but rounding, so a cell is added to the size.
  const double floor = setup.grid().x.spacing;
  const Formula size =
      place_formula([&](const Vector& at,
                        double time) { return floor + std::abs(evaluate_at(formula_, at, time)); },
                    formula_.used);
  require_usable(setup, setting, padded(size), places);
}

const std::vector<double>& Activation::at(double time) const {
  if (changes_ && time != time_) {
    time_ = time;
    for (std::size_t n = 0; n < elements_.size(); ++n) {
      full_[n] = evaluate_at(formula_, elements_[n].at, time);
    }
  }
  if (schedule_ == nullptr && model_ == nullptr) {
    return full_;
  }
  if (schedule_ != nullptr) {
    schedule_->activity(time, activities_);
  }
  for (std::size_t n = 0; n < elements_.size(); ++n) {
    double activity = schedule_ == nullptr ? 1 : unit_of_[n] < 0 ? 0 : activities_[unit_of_[n]];
    if (model_ != nullptr) {
      const auto& [point, first_place] = elements_[n];
      set_local_variables(*model_, first_place, model_->state.position.col(point), time,
                          variables_);
      activity *= activity_(variables_);
    }
    values_[n] = rest_ + activity * (full_[n] - rest_);
  }
  return values_;
}

VectorFormula displacement_of(const VectorFormula& place) {
  VectorFormula moves;
  for (const int axis : axes) {
    moves[axis] = place_formula(
        [formula = place[axis], axis](const Vector& at, double time) {
          return evaluate_at(formula, at, time) - at[axis];
        },
        place[axis].used);
  }
  return moves;
}

void require_driven(const Setup& setup, const std::vector<std::string>& settings) {
  for (const char* driver : {"schedule", "activity"}) {
    if (setup.has(driver) &&
        std::ranges::none_of(settings, [&](const std::string& key) { return setup.has(key); })) {
      setup.reject(driver, "has nothing to drive. Give `" + settings.front() + "` too.");
    }
  }
}

}  // namespace CHYLE_SPACE
