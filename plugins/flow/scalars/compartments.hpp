#pragma once

#include "ledger.hpp"

namespace chyle {

/// A cell of a port, and what added fluid brings. At a datum, it brings more of what is there.
struct Opening {
  Index cell;
  double value;
};

/// What moves a solute that a wall holds, in place of the usual passes. Flat boxes alone have one.
class Compartments {
public:
  static constexpr double fullest = 0.5;  ///< The share of a cell that may leave in one carry().

  struct Settings {
    Region wall;
    Formula permeability = Formula::constant(0);
    Deferred outside;

    void declare(Schema& schema);
  };

  [[nodiscard]] static std::unique_ptr<Compartments> of(const Settings& settings, Setup& setup,
                                                        Scalar& scalar, Ledger& ledger);

  /// A solute that starts with a jump along a closed curve is most likely meant to be held by it.
  static void warn_if_missing(const Setup& setup, const Scalar& scalar);

  virtual ~Compartments() = default;

  /// Before the parts of a step, once the points have moved.
  virtual void find_wall() = 0;

  /// By this part of the crossings, which ends `done` of the way through the step.
  virtual void carry(const Crossings& crossings, double part, double done,
                     std::span<const Opening> openings, std::span<const Index> datum) = 0;

  /// One explicit part, within each fluid and then through the wall.
  virtual void diffuse(double length) = 0;

  /// What the flow through a porous wall takes along.
  virtual void seep(double length) = 0;

  /// Over the whole box: the inside's volume, m^3; its amount; and the amount that has left through
  /// the wall.
  [[nodiscard]] virtual std::array<double, 3> inside() const = 0;
};

}  // namespace chyle
