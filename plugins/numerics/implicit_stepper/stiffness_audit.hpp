#pragma once

#include <chyle/setup.hpp>

#include "stiff_points.hpp"

namespace chyle {

/// Compares the stiffness K that each law gives with H, which differences of its forces show.
///
/// K may be rough, since the solve corrects it. But the solve also judges by K how far it is from
/// done, so it ends too soon where K is far too large or has the wrong sign.
class StiffnessAudit {
public:
  /// Warns of each law whose K is a wrong multiple of H at the start.
  StiffnessAudit(Model& model, StiffPoints& stiff, double tolerance);

  /// Whether a step that began after this many rounds is one to look at: each at first, and then
  /// ever fewer.
  [[nodiscard]] bool due(double rounds_before) const;

  /// After a solve. `unbalanced` is the force that it left, and `correction` the change of velocity
  /// that K says would remove it. Warns of a law whose K hides a far larger error.
  void look(const Configuration& now, double lag, const Pairs& unbalanced, const Pairs& correction);

  /// The key of the law whose K is farthest from its H along `correction`.
  [[nodiscard]] const std::string& least_linear(const Configuration& now, const Pairs& correction);

private:
  /// Sums over the points, for a displacement d.
  struct Comparison {
    double given_work = 0;  ///< d . K d
    double shown_work = 0;  ///< d . H d
    double given = 0;       ///< K d . K d
    double both = 0;        ///< K d . H d
    double shown = 0;       ///< H d . H d
  };

  void check_start();
  /// Returns the largest displacement.
  double aim(const Pairs& direction);
  [[nodiscard]] Comparison compare(Jacobian& jacobian, const Configuration& now);
  [[nodiscard]] bool is_upper_bound(Jacobian& jacobian, const Configuration& now);
  void warn(const Jacobian& jacobian, const Comparison& comparison);

  Model& model_;
  StiffPoints& stiff_;
  Folding folding_{model_.points};
  double tolerance_;  ///< m
  Pairs noise_{model_.points.active()};
  Vectors direction_ = Vectors::Zero(dimensions, model_.points.size());
  Vectors nudged_ = direction_;
  Vectors given_ = direction_;
  Vectors shown_ = direction_;
};

}  // namespace chyle
