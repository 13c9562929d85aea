#pragma once

#include <chyle/scalar.hpp>

#include "implicit_diffusion.hpp"
#include "passes.hpp"

namespace chyle {

/// Diffusion, decay at the rate k, and an Exchange. With q = (exp(k dt) - 1) / k, a part of a step
/// is
///
///     (1 + q (k + rate)) new = old + q (D laplacian(old) + supply)
///
/// Decay alone is then exact, and so is any steady balance of the three. Parts are short enough to
/// make no new extreme. Where that would take too many, one part takes laplacian(new) instead.
class Diffusion {
public:
  Diffusion(Setup& setup, Scalar& scalar, const Passes& passes, Field& spare)
      : team_(setup.team()), grid_(setup.grid()), scalar_(scalar), passes_(passes), spare_(spare) {
    stencil_.below.resize(grid_.y.cells);
    stencil_.above.resize(grid_.y.cells);
  }

  /// Whether a step is so short that it matters little where in the step it diffuses.
  [[nodiscard]] bool is_brief(double length, double decay) const {
    return length * (10 / widest_ + 1000 * decay) <= 1;
  }

  void advance(double length, double decay, const Exchange& exchange) {
    const double diffusivity = scalar_.diffusivity();
    if (length == 0 || (diffusivity == 0 && decay == 0 && exchange.cells().empty())) {
      return;
    }
    length = std::min(length, forgotten / decay);
    const double longest = decay > 0 ? std::log1p(decay * widest_) / decay : widest_;
    const double parts = std::max(std::ceil(length / longest), 1.0);
    const auto stretched = [&](double dt) {
      return decay > 0 ? std::expm1(decay * dt) / decay : dt;
    };
    if (parts > most_parts) {
      implicit_.advance(scalar_, stretched(length), decay, exchange);
      return;
    }
    const double q = stretched(length / parts);
    set_stencil(q * diffusivity, 1 / (1 + q * decay));
    Field& values = scalar_.values();
    for (int part = 0; part < parts; ++part) {
      scalar_.fill_ghosts(values);
      team_.split(grid_.x.cells,
                  [&](Range columns) { passes_.diffuse(stencil_, values, spare_, columns); });
      std::swap(values, spare_);
      const auto value = values.view<double>();
      const double share = q * stencil_.own;
      for (const auto& [i, j, supply, rate] : exchange.cells()) {
        value(i, j) = (value(i, j) + share * supply) / (1 + share * rate);
      }
    }
  }

private:
  static constexpr double most_parts = 400;  ///< They cost about as much as an implicit one.
  static constexpr double forgotten = 40;    ///< Times of decay, after which nothing is left.

  void set_stencil(double spread, double own) {
    stencil_.own = own;
    stencil_.beside = own * spread / (grid_.x.spacing * grid_.x.spacing);
    const double upright = own * spread / (grid_.y.spacing * grid_.y.spacing);
    for (int j = 0; j < grid_.y.cells; ++j) {
      const double flare = grid_.flare(Location::centre, j) * grid_.y.spacing / 2;
      stencil_.below[j] = upright * (1 - flare);
      stencil_.above[j] = upright * (1 + flare);
    }
  }

  Team& team_;
  const Grid& grid_;
  Scalar& scalar_;
  const Passes& passes_;
  Field& spare_;
  /// s: the largest q. A cell beside an edge that holds a value loses 3 D / h^2 along each axis.
  double widest_ = 1 / (3 * scalar_.diffusivity() *
                        (std::pow(grid_.x.spacing, -2) + std::pow(grid_.y.spacing, -2)));
  Stencil stencil_;
  ImplicitDiffusion implicit_;
};

}  // namespace chyle
