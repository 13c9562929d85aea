#include "loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "loops.cpp"
#include <hwy/foreach_target.h>

#include "fourier-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// `walls` has a bit for each axis with walls, for the many passes of friction alone. It is 0 for a
/// pass with a force, which asks the slab.
template <class Real, int walls>
void solve_rows(const Slab<Real>& slab) {
  const Wide<Real> d;
  const auto all = [&](Real value) HWY_ATTR { return hn::Set(d, value); };
  const auto add_to = [&](Real* sum, auto weight, auto value) HWY_ATTR {
    hn::Store(hn::MulAdd(weight, value, hn::Load(d, sum)), d, sum);
  };
  const auto& [x, y, z] = slab.tables;
  const LayerLayout layout = slab.layout;
  constexpr bool forced = walls == 0;
  const bool on_x = forced ? x.channels > 0 : (walls & 1) != 0;
  const bool on_y = forced ? y.channels > 0 : (walls & 2) != 0;
  const bool on_z = forced ? z.channels > 0 : (walls & 4) != 0;
  const bool rubs = !forced || slab.friction != nullptr;
  const bool reads = !forced || slab.slip != nullptr;
  const Real* const friction = slab.friction;
  Real* const slip = slab.slip;
  Real* const slip_z = slab.slip_z;
  const Real* const wavenumbers = y.wavenumbers.data();
  const Real* const squares = y.squares.data();
  const Real* const weights = y.weights.data();
  const int mz = slab.along_z;
  const auto ratio = all(slab.ratio);
  const auto kz = all(z.wavenumbers[mz]);
  const auto wz = all(z.weights[mz]);
  const std::ptrdiff_t next = y.padded;  // from a layer's first part to its second
  for (int mx = slab.along_x.begin; mx < slab.along_x.end; ++mx) {
    const auto kx = all(x.wavenumbers[mx]);
    const auto wx = all(x.weights[mx]);
    // The mean has no pressure. With this floor, it needs no branch.
    const auto across = all(std::max(x.squares[mx] + z.squares[mz], static_cast<Real>(1e-22)));
    const std::ptrdiff_t at_x = layout.at(0, x.channel(mx), 0, mz);
    const std::ptrdiff_t at_z = layout.at(2, z.channel(mz), 0, mx);
    const std::array force{slab.force[0][mx], slab.force[1][mx], slab.force[2][mx]};
    const std::array velocity{slab.velocity[0][mx], slab.velocity[1][mx], slab.velocity[2][mx]};
    const Real* const source = slab.source[mx];
    Real* const pressure = slab.pressure[mx];
    for (int channel = 0; channel < (on_y ? y.channels : 1); ++channel) {
      const std::array at_y{layout.at(1, channel, 0, mz) + mx, layout.at(1, channel, 1, mz) + mx};
      const auto along_x = all(on_y && rubs ? friction[at_y[0]] : 0);
      const auto along_z = all(on_y && rubs ? friction[at_y[1]] : 0);
      auto sum_x = hn::Zero(d);
      auto sum_z = hn::Zero(d);
      const int end = channel == 0 ? y.second : y.padded;
      for (int my = channel == 0 ? 0 : y.second; my < end; my += lanes<Real>) {
        const auto ky = hn::Load(d, wavenumbers + my);
        const auto wy = hn::Load(d, weights + my);
        auto fx = forced ? hn::Load(d, force[0] + my) : hn::Zero(d);
        auto fy = forced ? hn::Load(d, force[1] + my) : hn::Zero(d);
        auto fz = forced ? hn::Load(d, force[2] + my) : hn::Zero(d);
        if (rubs && on_x) {
          fy = hn::MulAdd(wx, hn::Load(d, friction + at_x + my), fy);
          fz = hn::MulAdd(wx, hn::Load(d, friction + at_x + next + my), fz);
        }
        if (rubs && on_y) {
          fx = hn::MulAdd(wy, along_x, fx);
          fz = hn::MulAdd(wy, along_z, fz);
        }
        if (rubs && on_z) {
          fy = hn::MulAdd(wz, hn::Load(d, friction + at_z + my), fy);
          fx = hn::MulAdd(wz, hn::Load(d, friction + at_z + next + my), fx);
        }
        const auto squared = across + hn::Load(d, squares + my);
        const auto resistance = ratio + squared;
        const auto inverse = all(1) / (squared * resistance);
        auto excess = hn::MulAdd(kx, fx, hn::MulAdd(ky, fy, kz * fz));
        if (forced && source != nullptr) {
          excess = hn::NegMulAdd(resistance, hn::Load(d, source + my), excess);
        }
        const auto potential = excess * inverse;
        const auto mobility = inverse * squared;
        const auto ux = hn::NegMulAdd(kx, potential, mobility * fx);
        const auto uy = hn::NegMulAdd(ky, potential, mobility * fy);
        const auto uz = hn::NegMulAdd(kz, potential, mobility * fz);
        if constexpr (forced) {
          hn::Store(ux, d, velocity[0] + my);
          hn::Store(uy, d, velocity[1] + my);
          hn::Store(uz, d, velocity[2] + my);
          if (pressure != nullptr) {
            hn::Store(hn::Neg(potential * resistance), d, pressure + my);
          }
        }
        if (reads && on_x) {
          add_to(slip + at_x + my, wx, uy);
          add_to(slip + at_x + next + my, wx, uz);
        }
        if (reads && on_y) {
          sum_x = hn::MulAdd(wy, ux, sum_x);
          sum_z = hn::MulAdd(wy, uz, sum_z);
        }
        if (reads && on_z) {
          add_to(slip_z + at_z + my, wz, uy);
          add_to(slip_z + at_z + next + my, wz, ux);
        }
      }
      if (reads && on_y) {
        slip[at_y[0]] += hn::GetLane(hn::SumOfLanes(d, sum_x));
        slip[at_y[1]] += hn::GetLane(hn::SumOfLanes(d, sum_z));
      }
    }
  }
}

template <class Real>
void solve_slab(const Slab<Real>& slab) {
  const auto& [x, y, z] = slab.tables;
  (slab.force[0].first != nullptr ? solve_rows<Real, 0>
   : x.channels == 0              ? solve_rows<Real, 6>
   : y.channels == 0              ? solve_rows<Real, 5>
   : z.channels == 0              ? solve_rows<Real, 3>
                                  : solve_rows<Real, 7>)(slab);
}

void choose_loops(std::tuple<Loops<float>, Loops<double>>& chosen) {
  chosen = {{Fourier<float>::width, Fourier<float>::transform, Fourier<float>::transpose,
             solve_slab<float>},
            {Fourier<double>::width, Fourier<double>::transform, Fourier<double>::transpose,
             solve_slab<double>}};
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(choose_loops);

template <class Real>
Loops<Real> tuned_loops() {
  std::tuple<Loops<float>, Loops<double>> chosen;
  HWY_DYNAMIC_DISPATCH(choose_loops)(chosen);
  return std::get<Loops<Real>>(chosen);
}

template Loops<float> tuned_loops();
template Loops<double> tuned_loops();

}  // namespace chyle
#endif
