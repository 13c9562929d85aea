#pragma once

#include <chyle/relation.hpp>
#include <chyle/vector_formula.hpp>

namespace CHYLE_SPACE {

/// What makes a law active: a value for each of its elements, from a formula of the element's first
/// place and of the time. With a schedule, the value goes from `rest` to the formula's as the
/// activity goes from 0 to 1, and each part of the region is a unit. The activity may also be a
/// relation of the scalars at each element; with both, it is their product.
class Activation {
public:
  /// What a law's Settings hold beside their formulas.
  struct Timing {
    const Schedule* schedule = nullptr;
    Deferred activity;

    void declare(Schema& schema);
  };

  struct Element {
    int point;  ///< Its part is the element's unit.
    Vector at;  ///< m, at the start.
  };

  /// Idle: it has no values.
  Activation() = default;

  /// It is idle if the config does not give `setting`. A formula is refused if it is not finite at
  /// the start, or if it would act more on one side of a mirrored box than on the other.
  Activation(const Setup& setup, const std::string& setting, Formula formula, double rest,
             const Timing& timing, const Region& on, std::vector<Element> elements);

  [[nodiscard]] bool idle() const { return elements_.empty(); }

  /// One value for each element. They last until the next call.
  [[nodiscard]] const std::vector<double>& at(double time) const;

  /// For ForceLaw::driven_by().
  [[nodiscard]] std::vector<std::vector<int>> driven_by(const Schedule& schedule) const {
    return &schedule == schedule_ ? units_ : std::vector<std::vector<int>>{};
  }

private:
  Formula formula_;
  double rest_ = 0;
  const Schedule* schedule_ = nullptr;
  std::vector<Element> elements_;
  std::vector<std::vector<int>> units_;
  std::vector<int> unit_of_;      ///< For each element; -1 for none.
  const Model* model_ = nullptr;  ///< Null without a relation.
  Relation activity_;
  mutable std::vector<double> variables_;
  bool changes_ = false;     ///< Whether the formula reads the time.
  mutable double time_ = 0;  ///< At which the formula gave `full_`.
  mutable std::vector<double> full_;
  mutable std::vector<double> activities_;
  mutable std::vector<double> values_;
};

/// The same for the parts of a vector, which are 0 at rest.
class VectorActivation {
public:
  VectorActivation() = default;
  VectorActivation(const Setup& setup, const std::string& setting, const VectorFormula& formula,
                   const Activation::Timing& timing, const Region& on,
                   const std::vector<Activation::Element>& elements) {
    for (const int axis : axes) {
      parts_[axis] = {setup, setting, formula[axis], 0, timing, on, elements};
    }
  }

  /// Calls `use(n, vector)` for each element, unless it is idle.
  template <class Use>
  void at(double time, const Use& use) const {
    std::array<std::span<const double>, dimensions> values;
    for (const int axis : axes) {
      values[axis] = parts_[axis].at(time);
    }
    for (std::size_t n = 0; n < values[0].size(); ++n) {
      use(n, std::apply([n](auto... part) { return Vector(part[n]...); }, values));
    }
  }

private:
  std::array<Activation, dimensions> parts_;
};

/// Of a formula of where the point that started at (x, y) is: how far it has moved.
[[nodiscard]] VectorFormula displacement_of(const VectorFormula& place);

/// Refuses a schedule or an activity that none of these settings gives anything to drive.
void require_driven(const Setup& setup, const std::vector<std::string>& settings);

}  // namespace CHYLE_SPACE
