#pragma once

#include <chyle/scalar.hpp>
#include <chyle/surface.hpp>
#include <chyle/wall_probe.hpp>

namespace chyle {

/// The cells that line a wall: what they feel at each of its patches, as a relation's variables.
class Lining {
public:
  /// With an `area`, m^2, each point has that much, whether or not it is on a curve.
  Lining(Setup& setup, const Region& on, double area = 0)
      : model_(setup.model()),
        probe_(setup),
        patches_(patches_of(setup.points(), on)),
        area_(area),
        shear_(first_scalar + model_.scalars.size()) {
    require_both_halves(setup, "on", on);
    std::vector<bool> lined(setup.points().size());
    std::ranges::for_each(patches_, [&](const Patch& patch) { lined[patch.point] = true; });
    for (const int k : on) {
      if (area > 0 && !lined[k]) {
        patches_.push_back({k, {}});
      }
    }
    if (patches_.empty()) {
      setup.reject("on", "has no curve.");
    }
    for (const Patch& patch : patches_) {
      first_areas_.push_back(patch.area(setup.state().position, model_.grid));
    }
  }

  /// Its variables are those of local_relation(), then the shear and the stretch, and then `more`.
  [[nodiscard]] Relation relation(const Deferred& setting, const std::string& unit,
                                  std::vector<Variable> more = {}) {
    more.insert(more.begin(), {{"shear", "Pa"}, {"stretch", ""}});
    Relation relation = local_relation(model_, setting, unit, more);
    feels_shear_ |= relation.uses(shear_);
    return relation;
  }

  [[nodiscard]] const std::vector<Patch>& patches() const { return patches_; }
  [[nodiscard]] std::size_t variables() const { return shear_ + 2; }

  [[nodiscard]] double area(const Patch& patch) const {
    return area_ > 0 ? area_ : patch.area(model_.state.position, model_.grid);
  }

  /// For one of patches(). x and y are where it started.
  void read(const Patch& patch, double time, std::span<double> variables) const {
    const Vectors& position = model_.state.position;
    const Vector& start = model_.points.start(patch.point);
    set_local_variables(model_, start, position.col(patch.point), time, variables);
    const double first_area = first_areas_[&patch - patches_.data()];
    variables[shear_] = feels_shear_ && first_area > 0 ? shear(patch) : 0;
    variables[shear_ + 1] = first_area > 0 ? patch.area(position, model_.grid) / first_area : 1;
  }

private:
  /// Pa: the larger of the two sides'.
  [[nodiscard]] double shear(const Patch& patch) const {
    if (members_ != model_.members.size()) {  // a schedule first reads before the laws are made
      members_ = model_.members.size();
      held_ = held_points(model_);
    }
    const Vectors& velocity = model_.state.point_velocity;
    const Vector at = model_.state.position.col(patch.point);
    const Vector chord = patch.chord(model_.state.position);
    const Vector tangent = chord.normalized();
    const Vector left = left_of(tangent);
    const int last = patch.arms.size() > 1 ? patch.arms[1].to : patch.point;
    const double turning =
        left.dot(velocity.col(patch.arms[0].to) - velocity.col(last)) / chord.norm();
    const double reach = probe_.velocity_distances(left).back();
    const auto [one, other] = probe_.shears(
        {at, tangent, tangent.dot(velocity.col(patch.point)), turning, held_[patch.point]},
        {model_.grid.contains(at + reach * left), model_.grid.contains(at - reach * left)});
    return std::fmax(0, std::fmax(std::abs(one), std::abs(other)));
  }

  const Model& model_;
  WallProbe probe_;
  std::vector<Patch> patches_;
  double area_;
  std::size_t shear_;                ///< Its index among the variables.
  std::vector<double> first_areas_;  ///< m^2, of each patch.
  bool feels_shear_ = false;
  mutable std::vector<bool> held_;
  mutable std::size_t members_ = SIZE_MAX;  ///< How many the model had when `held_` was found.
};

}  // namespace chyle
