#include "stiffness_audit.hpp"

#include <fmt/format.h>

#include <bit>
#include <random>

namespace chyle {
namespace {

constexpr const char* wrong_stiffness = "wrong_stiffness";
constexpr double harmless_factor = 3;  // between K and H, either way
constexpr double rough_factor = 2.2;   // the same, where K is just a multiple of H
constexpr std::uint64_t most_rounds_unseen = 64;

}  // namespace

StiffnessAudit::StiffnessAudit(Model& model, StiffPoints& stiff, double tolerance)
    : model_(model), stiff_(stiff), tolerance_(tolerance) {
  std::minstd_rand random;  // NOLINT: the same numbers in every run
  for (int k = 0; k < model_.points.active(); ++k) {
    for (const int axis : axes) {
      noise_.data()[k][axis] = static_cast<double>(random() % 2001) - 1000;
    }
  }
  check_start();
}

/// Only a K that is in proportion to H counts here, since a law may leave out what is negative.
void StiffnessAudit::check_start() {
  if (aim(noise_) == 0) {
    return;
  }
  for (Jacobian& jacobian : stiff_.jacobians()) {
    const Configuration start{model_.state.position, model_.state.point_velocity, 0};
    if (!jacobian.constant()) {
      jacobian.at(start);
    }
    const Comparison found = compare(jacobian, start);
    const double factor = found.given / found.both;
    if (!jacobian.estimated() && found.both * found.both > 0.9 * found.given * found.shown &&
        (factor > rough_factor || factor < 1 / rough_factor)) {
      warn(jacobian, found);
    }
  }
}

bool StiffnessAudit::due(double rounds_before) const {
  const auto before = static_cast<std::uint64_t>(rounds_before);
  const auto interval =
      std::clamp<std::uint64_t>(std::bit_floor(before) / 4, 1, most_rounds_unseen);
  return before / interval != static_cast<std::uint64_t>(stiff_.rounds()) / interval;
}

double StiffnessAudit::aim(const Pairs& direction) {
  const Points& points = model_.points;
  for (int k = 0; k < points.active(); ++k) {
    direction_.col(k) = direction.data()[k].cwiseProduct(folding_[k].signs);
  }
  points.reflect(direction_);
  return points.size() > 0 ? direction_.cwiseAbs().maxCoeff() : 0;
}

/// K is the one that the law last gave.
StiffnessAudit::Comparison StiffnessAudit::compare(Jacobian& jacobian, const Configuration& now) {
  const double nudge = 1e-6 * model_.grid.x.spacing / direction_.cwiseAbs().maxCoeff();
  const ForceLaw& law = jacobian.member().as<ForceLaw>();
  nudged_ = now.position + nudge * direction_;
  given_.setZero();
  shown_.setZero();
  law.add_forces(now, shown_);
  law.add_forces({nudged_, now.velocity, now.time}, given_);
  shown_ = (shown_ - given_) / nudge;

  given_.setZero();
  for (const auto& [on, by, block] : jacobian.blocks()) {
    given_.col(on) += block * direction_.col(by);
  }
  Comparison sums;
  for (int k = 0; k < model_.points.active(); ++k) {
    const Vector weights = folding_.share(k);
    const Vector given = weights.cwiseProduct(given_.col(k));
    const Vector shown = weights.cwiseProduct(shown_.col(k));
    sums.given_work += given.dot(direction_.col(k));
    sums.shown_work += shown.dot(direction_.col(k));
    sums.given += given.dot(given);
    sums.both += given.dot(shown);
    sums.shown += shown.dot(shown);
  }
  return sums;
}

/// Another round of the solve would leave this share of the correction c to be made:
///
///     rate = c . lag (K - H) c / c . (N + lag K) c
///
/// So the true error is c / (1 - rate). The denominator is c . unbalanced.
void StiffnessAudit::look(const Configuration& now, double lag, const Pairs& unbalanced,
                          const Pairs& correction) {
  const double speed = aim(correction);
  if (!(speed > 0)) {
    return;
  }
  double resistance = 0;
  for (int k = 0; k < model_.points.active(); ++k) {
    resistance += correction.data()[k].dot(unbalanced.data()[k]);
  }
  double rate = 0;
  double largest = 0;
  Jacobian* culprit = nullptr;
  Comparison worst;
  for (Jacobian& jacobian : stiff_.jacobians()) {
    Comparison found = compare(jacobian, now);
    if (harmless_factor * found.both < found.given && !jacobian.constant()) {
      jacobian.at(now);  // a contact may have ended since the law gave its K
      found = compare(jacobian, now);
    }
    const double share = lag * (found.given_work - found.shown_work) / resistance;
    rate += share;
    // A K that only leaves out what is negative still gives the forces that it does give.
    if (harmless_factor * found.both < found.given && std::abs(share) > largest) {
      largest = std::abs(share);
      culprit = &jacobian;
      worst = found;
    }
  }
  const double error = speed / std::max(1 - rate, 1e-6);
  // An error that each step could bear may still add up, since it always has the same sign.
  if (largest > 1 - 1 / harmless_factor && error * std::max(lag, now.time / 4) > tolerance_ &&
      !is_upper_bound(*culprit, now)) {
    warn(*culprit, worst);
  }
}

/// A surface that buckles, or meets another, has motions that cost nothing, for which no K that is
/// positive and has a fixed pattern is right. Unlike a wrong one, it still fits a random motion.
bool StiffnessAudit::is_upper_bound(Jacobian& jacobian, const Configuration& now) {
  if (dimensions == 2 || jacobian.constant() || jacobian.estimated()) {
    return false;
  }
  aim(noise_);
  const Comparison found = compare(jacobian, now);
  return harmless_factor * found.both >= found.given;
}

const std::string& StiffnessAudit::least_linear(const Configuration& now, const Pairs& correction) {
  aim(correction);
  const Jacobian* culprit = &stiff_.jacobians().front();
  double largest = 0;
  for (Jacobian& jacobian : stiff_.jacobians()) {
    const Comparison found = compare(jacobian, now);
    if (const double misfit = found.given - 2 * found.both + found.shown; misfit > largest) {
      largest = misfit;
      culprit = &jacobian;
    }
  }
  return culprit->member().key;
}

void StiffnessAudit::warn(const Jacobian& jacobian, const Comparison& comparison) {
  const std::string& key = jacobian.member().key;
  if (model_.state.has_warned(wrong_stiffness, key)) {
    return;
  }
  const double factor = std::sqrt(comparison.given / comparison.shown);
  const bool opposed = comparison.both < -0.5 * std::sqrt(comparison.given * comparison.shown);
  const std::string fault =
      opposed        ? "has the wrong sign: it should be minus the derivative of the forces"
      : factor > 1e6 ? "resists a motion that its forces do not"
      : factor > 2   ? fmt::format("is {:.3g} times what its forces show", factor)
      : factor < 0.5 ? fmt::format("is only {:.2g} of what its forces show", factor)
                     : "points another way than the change in its forces";
  const std::string what = fmt::format(
      "The stiffness that {} {}. So bdf2 may end its steps far from where the law holds.",
      jacobian.estimated() ? "was estimated for " + key : key + " gives", fault);
  std::string advice =
      jacobian.constant() && model_.state.time > 0
          ? "If its stiffness changes, the law must not call it constant: see `linear` in Python, "
            "and has_constant_stiffness() in C++. Otherwise mend it"
      : jacobian.estimated()
          ? "The estimate couples a point only to its neighbours, so have the law give its own"
          : "Mend the law's stiffness_blocks() or add_stiffness(), or have bdf2 estimate it by "
            "leaving that out";
  advice += R"(. time.type = "midpoint" needs no stiffness.)";
  model_.state.warn({wrong_stiffness, key, what, advice});
}

}  // namespace chyle
