#pragma once

#include <chyle/scalar.hpp>

#include "implicit_diffusion.hpp"
#include "ledger.hpp"

namespace chyle {

/// Diffusion, decay at the rate k, and an Exchange. With q = (exp(k dt) - 1) / k, a part of a step
/// is
///
///     (1 + q (k + rate)) new = old + q (D laplacian(old) + supply)
///
/// Decay alone is then exact, and so is any steady balance of the three. Parts are short enough to
/// make no new extreme. Where that would take too many, a few parts take laplacian(new) instead.
class Diffusion {
public:
  /// For a solute that a wall holds, `diffuses` is false, and this leaves the diffusion to it.
  Diffusion(Setup& setup, Scalar& scalar, bool diffuses, const Passes& passes, Field& spare,
            Ledger& ledger)
      : team_(setup.team()),
        grid_(setup.grid()),
        scalar_(scalar),
        diffuses_(diffuses),
        passes_(passes),
        spare_(spare),
        ledger_(ledger) {
    stencil_.below.resize(grid_.shape().back());
    stencil_.above.resize(grid_.shape().back());
  }

  /// Whether a step is so short that it matters little where in the step it diffuses.
  [[nodiscard]] bool is_brief(double length, double decay) const {
    return length * (10 / flat_widest_ + 1000 * decay) <= 1;
  }

  /// s: the longest explicit part, which is about a sixth of the time to diffuse across a cell.
  [[nodiscard]] double widest() const { return widest_; }

  void advance(double length, double decay, const Exchange& exchange) {
    const double diffusivity = diffuses_ ? scalar_.diffusivity() : 0;
    if (length == 0 || (diffusivity == 0 && decay == 0 && exchange.cells().empty())) {
      return;
    }
    const double felt = std::min(length, forgotten / decay);
    const double longest = decay > 0 ? std::log1p(decay * widest_) / decay : widest_;
    const double parts = diffuses_ ? std::max(std::ceil(felt / longest), 1.0) : 1;
    const auto part_of = [&](double count, int number) {
      const double dt = felt / count;
      return Part{decay > 0 ? std::expm1(decay * dt) / decay : dt, decay,
                  dt + (number + 1 == count ? length - felt : 0), ledger_.total()};
    };
    Field& values = scalar_.values();
    if (parts > most_parts) {
      const Part whole = part_of(1, 0);
      whole_.solve(scalar_, whole.q, decay, exchange);
      const int count = whole_.is_abrupt(values) ? implicit_parts : 1;
      for (int number = 0; number < count; ++number) {
        const Part part = part_of(count, number);
        if (count > 1) {
          parted_.solve(scalar_, part.q, decay, exchange);
        }
        (count > 1 ? parted_ : whole_).add_change(values);
        scalar_.fill_ghosts(values);
        ledger_.enter_diffusion(part.length);
        enter_rest(part, exchange);
      }
      return;
    }
    const double q = part_of(parts, 0).q;
    set_stencil(q * diffusivity, 1 / (1 + q * decay));
    for (int number = 0; number < parts; ++number) {
      const Part part = part_of(parts, number);
      scalar_.fill_ghosts(values);
      ledger_.enter_diffusion(diffuses_ ? part.length : 0);
      team_.split(grid_.x.cells,
                  [&](Range columns) { passes_.diffuse(stencil_, values, spare_, columns); });
      std::swap(values, spare_);
      const auto value = values.view<double>();
      const double share = q * stencil_.own;
      for (const Exchange::Cell& cell : exchange.cells()) {
        value[cell.index()] = (value[cell.index()] + share * cell.supply) / (1 + share * cell.rate);
      }
      enter_rest(part, exchange);
    }
  }

private:
  static constexpr double most_parts = 400;  ///< They cost about as much as an implicit one.
  static constexpr double forgotten = 40;    ///< Times of decay, after which nothing is left.

  static constexpr int implicit_parts = 16;  ///< For an abrupt change, which they follow to 1%.

  struct Part {
    double q;
    double decay;
    double length;  ///< s. The last part also stands for the time in which nothing more changes.
    double total;   ///< The ledger's, before it.
  };

  /// A part is the exact answer to decay under a supply that stays the same for its length. So all
  /// fluxes count for that length, and decay has taken whatever of that supply is not there.
  void enter_rest(const Part& part, const Exchange& exchange) {
    ledger_.enter_exchange(part.length, exchange);
    if (part.decay > 0) {
      const double total = ledger_.total();
      const double gain = total - part.total;
      ledger_.enter_reaction(gain - part.length * (gain / part.q + part.decay * total));
    }
  }

  /// s: the largest q, if only so many of the finest axes counted.
  [[nodiscard]] double widest_along(int count) const {
    Vector inverses = grid_.spacings().unaryExpr([](double h) { return std::pow(h, -2); });
    std::ranges::sort(inverses);
    return 1 / (3 * scalar_.diffusivity() * inverses.tail(count).sum());
  }

  void set_stencil(double spread, double own) {
    stencil_.own = own;
    const Vector links = own * spread / grid_.spacings().array().square();
    std::copy_n(links.begin(), dimensions - 1, stencil_.beside.begin());
    const double upright = links[dimensions - 1];
    for (int j = 0; j < grid_.shape().back(); ++j) {
      const double flare = grid_.flare(Location::centre, j) * grid_.y.spacing / 2;
      stencil_.below[j] = upright * (1 - flare);
      stencil_.above[j] = upright * (1 + flare);
    }
  }

  Team& team_;
  const Grid& grid_;
  Scalar& scalar_;
  bool diffuses_;
  const Passes& passes_;
  Field& spare_;
  Ledger& ledger_;
  /// s: the largest q. A cell beside an edge that holds a value loses 3 D / h^2 along each axis.
  double widest_ = widest_along(dimensions);
  double flat_widest_ = widest_along(2);
  Stencil stencil_;
  ImplicitDiffusion whole_;  ///< Two, so that each keeps its factors.
  ImplicitDiffusion parted_;
};

}  // namespace chyle
