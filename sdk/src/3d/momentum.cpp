#include <algorithm>
#include <chyle/momentum.hpp>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "momentum.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// One component, on the lines along z of one plane. The rest of each line's memory becomes zero.
template <class Real, bool viscous, int a>
void momentum_lines(const Momentum& terms, VectorField& force, int i, Range lines) {
  const Wide<Real> d;
  const Grid& grid = force.grid();
  const auto all = [&](double value) HWY_ATTR { return hn::Set(d, static_cast<Real>(value)); };
  const auto out = force[a].view<Real>();
  const std::array<std::ptrdiff_t, 3> step{out.stride, out.line_stride, 1};
  const Real* u = terms.u[a].view<Real>().origin;
  std::array<const Real*, 3> w{};
  std::array<hn::Vec<Wide<Real>>, 3> diffuse{};
  std::array<hn::Vec<Wide<Real>>, 3> advect{};
  for (const int b : axes) {
    const double h = grid.axis(b).spacing;
    w[b] = terms.w[b].view<Real>().origin;
    diffuse[b] = all(terms.viscosity / (h * h));
    advect[b] = all(terms.density / ((a == b ? 2 : 4) * h));
  }
  const auto inertia = all(terms.inertia);
  const auto excess =
      all(terms.density * std::pow(grid.axis(a).spacing, 2) / (4 * grid.cell_size()));
  const auto at = [&](const Real* place) HWY_ATTR { return hn::LoadU(d, place); };
  const auto sum_at = [&](std::ptrdiff_t n) HWY_ATTR {
    const auto centre = at(u + n);
    const auto own = at(w[a] + n);
    auto sum = inertia * centre;
    auto ahead = excess;  // times the stretches across a, in the cell on either side
    auto behind = excess;
    CHYLE_UNROLL for (int b = 0; b < 3; ++b) {
      if constexpr (viscous) {
        const auto bend = (at(u + n + step[b]) - centre) + (at(u + n - step[b]) - centre);
        sum = hn::MulAdd(diffuse[b], bend, sum);
      }
      const auto before = at(w[a] + n - step[b]);
      const auto after = at(w[a] + n + step[b]);
      if (a == b) {
        sum = hn::NegMulAdd(advect[b] * (after + before), after - before, sum);
      } else {
        const Real* across = w[b] + n;
        const auto low = (own + before) * (at(across) + at(across - step[a]));
        const auto high = at(across + step[b]) + at(across + step[b] - step[a]);
        sum = hn::NegMulAdd(advect[b], hn::MulSub(own + after, high, low), sum);
        ahead *= at(across + step[b]) - at(across);
        behind *= at(across + step[b] - step[a]) - at(across - step[a]);
      }
    }
    return sum + (ahead - behind);
  };
  const int cells = grid.z.cells;
  // A force that fits in the last cache is left there, for the solve.
  const bool streams = static_cast<double>(grid.cells()) * sizeof(Real) > 3e6;
  const auto put = [&](auto value, Real* place) HWY_ATTR {
    streams ? hn::Stream(value, d, place) : hn::Store(value, d, place);
  };
  for (int j = lines.begin; j < lines.end; ++j) {
    const std::ptrdiff_t first = i * step[0] + j * step[1];
    Real* line = out.origin + first;
    int k = 0;
    for (; k + lanes<Real> <= cells; k += lanes<Real>) {
      put(sum_at(first + k), line + k);
    }
    for (; k < step[1]; k += lanes<Real>) {
      put(k < cells ? hn::IfThenElseZero(hn::FirstN(d, cells - k), sum_at(first + k)) : hn::Zero(d),
          line + k);
    }
  }
}

template <class Real, bool viscous>
void momentum_planes(const Momentum& terms, VectorField& force, Range planes) {
  const Grid& grid = force.grid();
  // A band's neighbours along x stay in the second cache, and a few lines' in the first.
  const int band = std::max(static_cast<int>(160'000 / (18 * sizeof(Real))) * 4 / grid.z.cells, 4);
  for (int first = 0; first < grid.y.cells; first += band) {
    const int last = std::min(first + band, grid.y.cells);
    for (int i = planes.begin; i < planes.end; ++i) {
      for (int j = first; j < last; j += 4) {
        const Range lines{j, std::min(j + 4, last)};
        momentum_lines<Real, viscous, 0>(terms, force, i, lines);
        momentum_lines<Real, viscous, 1>(terms, force, i, lines);
        momentum_lines<Real, viscous, 2>(terms, force, i, lines);
      }
    }
  }
  hwy::FlushStream();
  for (const int axis : axes) {
    const auto view = force[axis].view<Real>();
    const auto memory = force[axis].memory<Real>();
    for (int i = planes.begin; i < planes.end; ++i) {
      Real* next = i + 1 < grid.x.cells ? &view[{i + 1, 0, 0}] : memory.data() + memory.size();
      std::fill(&view[{i, grid.y.cells, 0}], next, Real{0});
    }
    if (planes.begin == 0 && planes.end > 0) {
      std::fill(memory.data(), view.origin, Real{0});
    }
  }
}

void momentum(const Momentum& terms, VectorField& force, Range planes) {
  constexpr std::array sweeps{momentum_planes<float, false>, momentum_planes<float, true>,
                              momentum_planes<double, false>, momentum_planes<double, true>};
  const bool single = force.grid().precision == Precision::single;
  sweeps[(single ? 0 : 2) + (terms.viscosity != 0 ? 1 : 0)](terms, force, planes);
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace CHYLE_SPACE {

HWY_EXPORT(momentum);

void explicit_momentum(const Momentum& terms, VectorField& force, Team& team) {
  team.split(force.grid().x.cells, [&](Range planes) {
    HWY_DYNAMIC_DISPATCH(momentum)(terms, force, planes);
  });
}

}  // namespace CHYLE_SPACE
#endif
