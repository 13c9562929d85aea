#include "passes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tuned_passes.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

using Doubles = hn::Vec<Wide<double>>;

/// Calls `body(j)` for whole vectors that cover `begin` to `end`. The last may overlap the one
/// before it, so a body must not write what it reads.
template <class Body>
HWY_INLINE void for_rows(int begin, int end, const Body& body) {
  for (int j = begin; j < end; j += lanes<double>) {
    body(std::min(j, end - lanes<double>));
  }
}

HWY_INLINE Doubles load(const double* from) { return hn::LoadU(Wide<double>(), from); }

HWY_INLINE Doubles load(const float* from) {
  return hn::PromoteTo(Wide<double>(), hn::LoadU(hn::Rebind<float, Wide<double>>(), from));
}

HWY_INLINE Doubles all(double value) { return hn::Set(Wide<double>(), value); }

HWY_INLINE void store(Doubles values, double* to) { hn::StoreU(values, Wide<double>(), to); }

template <class Real>
double cross_in(double length, VectorField& before, const VectorField& after, Crossings& crossings,
                Range columns) {
  const Grid& grid = after.grid();
  const int rows = grid.y.cells;
  Doubles fastest = all(0);
  for (const int axis : {0, 1}) {
    const Doubles factor = all(length / 2 / grid.axis(axis).spacing);
    const double* weight = (axis == 0 ? crossings.centres : crossings.faces).rows();
    for (int i = columns.begin; i < columns.end; ++i) {
      Real* old = before[axis].view<Real>().column(i);
      const Real* now = after[axis].view<Real>().column(i);
      double* volume = crossings.volumes[axis].view<double>().column(i);
      for_rows(-1, rows + 1, [=, &fastest](int j) {
        const Doubles cells = (load(old + j) + load(now + j)) * factor;
        fastest = hn::Max(fastest, hn::Abs(cells));
        store(cells * load(weight + j), volume + j);
      });
      std::copy(now - 1, now + rows + 1, old - 1);
    }
  }
  return 4 * hn::GetLane(hn::MaxOfLanes(Wide<double>(), fastest));
}

double cross(double length, VectorField& before, const VectorField& after, Crossings& crossings,
             Range columns) {
  return (after.grid().precision == Precision::single
              ? cross_in<float>
              : cross_in<double>)(length, before, after, crossings, columns);
}

double largest_outflow(const Crossings& crossings, Range columns) {
  const auto x = crossings.volumes.x.view<double>();
  const auto y = crossings.volumes.y.view<double>();
  const double* weight = crossings.centres.rows();
  const Doubles zero = all(0);
  Doubles largest = zero;
  for (int i = columns.begin; i < columns.end; ++i) {
    for_rows(0, crossings.volumes.grid().y.cells, [&](int j) {
      const Doubles out = hn::Max(load(&x(i + 1, j)), zero) - hn::Min(load(&x(i, j)), zero) +
                          (hn::Max(load(&y(i, j + 1)), zero) - hn::Min(load(&y(i, j)), zero));
      largest = hn::Max(largest, out / load(weight + j));
    });
  }
  return hn::GetLane(hn::MaxOfLanes(Wide<double>(), largest));
}

/// What the cells of a column send through their low and high faces, with one more at each end.
struct Sent {
  double* down;
  double* up;
};

/// A sweep, in two loops for each column: what each cell sends through its two faces, and then what
/// that makes of it. So a slope is found once, and no lane asks which way its flow goes.
template <bool second>
class Sweeper {
public:
  Sweeper(const Sweep& sweep, const Field& from)
      : value_(from.view<double>()),
        along_(sweep.crossings.volumes[sweep.axis].view<double>()),
        across_(sweep.crossings.volumes[1 - sweep.axis].view<double>()),
        weight_(sweep.crossings.centres.rows()),
        inverse_(sweep.crossings.centres.inverses()),
        next_(sweep.axis == 0 ? value_.stride : 1),
        aside_(sweep.axis == 0 ? 1 : value_.stride),
        share_(sweep.share) {}

  HWY_INLINE void send(int i, int begin, int end, Sent sent) const {
    const Doubles zero = all(0);
    for_rows(begin, end, [*this, i, sent, zero](int j) {
      const Doubles here = load(&value_(i, j));
      const Doubles behind = here - load(&value_(i, j) - next_);
      const Doubles ahead = load(&value_(i, j) + next_) - here;
      const Doubles central = (behind + ahead) * all(0.25);
      const Doubles half_slope = hn::Min(hn::Max(central, hn::Min(hn::Max(behind, ahead), zero)),
                                         hn::Max(hn::Min(behind, ahead), zero));
      const Doubles taper = second ? half_slope / hn::Max(volume(i, j), all(least_volume))
                                   : half_slope * load(inverse_ + j);
      const Doubles low = hn::Min(all(share_) * load(&along_(i, j)), zero);
      const Doubles high = hn::Max(all(share_) * load(&along_(i, j) + next_), zero);
      store(low * hn::NegMulAdd(low, taper, here - half_slope), sent.down + j);
      store(high * hn::NegMulAdd(high, taper, here + half_slope), sent.up + j);
    });
  }

  HWY_INLINE void receive(int i, int rows, const double* from_behind, Sent own,
                          const double* from_ahead, double* to) const {
    for_rows(0, rows, [=, *this](int j) {
      const Doubles here = load(&value_(i, j));
      const Doubles gain = all(share_) * (load(&along_(i, j)) - load(&along_(i, j) + next_));
      const Doubles net =
          (load(from_behind + j) + load(own.down + j)) - (load(own.up + j) + load(from_ahead + j));
      store(here + hn::NegMulAdd(gain, here, net) / (volume(i, j) + gain), to + j);
    });
  }

private:
  [[nodiscard]] HWY_INLINE Doubles volume(int i, int j) const {
    if constexpr (!second) {
      return load(weight_ + j);
    }
    return hn::MulAdd(all(share_), load(&across_(i, j)) - load(&across_(i, j) + aside_),
                      load(weight_ + j));
  }

  View<const double> value_;
  View<const double> along_;
  View<const double> across_;
  const double* weight_;
  const double* inverse_;
  std::ptrdiff_t next_;
  std::ptrdiff_t aside_;
  double share_;
};

template <bool second>
void sweep_in(const Sweep& sweep, const Field& from, Field& to, Range columns, double* work) {
  const Sweeper<second> sweeper(sweep, from);
  const auto result = to.view<double>();
  const int rows = from.grid().y.cells;
  const auto sent = [=](int i) {
    double* down = work + Grid::ghosts + (i + 3) % 3 * 2 * result.stride;
    return Sent{down, down + result.stride};
  };
  if (sweep.axis == 1) {
    const Sent own = sent(0);
    for (int i = columns.begin; i < columns.end; ++i) {
      sweeper.send(i, -1, rows + 1, own);
      sweeper.receive(i, rows, own.up - 1, own, own.down + 1, result.column(i));
    }
    return;
  }
  for (int i = columns.begin - 1; i <= columns.end; ++i) {
    sweeper.send(i, 0, rows, sent(i));
    if (i > columns.begin) {
      sweeper.receive(i - 1, rows, sent(i - 2).up, sent(i - 1), sent(i).down, result.column(i - 1));
    }
  }
}

void sweep(const Sweep& sweep, const Field& from, Field& to, Range columns, double* work) {
  (sweep.second ? sweep_in<true> : sweep_in<false>)(sweep, from, to, columns, work);
}

void diffuse(const Stencil& stencil, const Field& from, Field& to, Range columns) {
  const auto value = from.view<double>();
  const auto result = to.view<double>();
  const Doubles own = all(stencil.own);
  const Doubles beside = all(stencil.beside);
  const double* below = stencil.below.data();
  const double* above = stencil.above.data();
  for (int i = columns.begin; i < columns.end; ++i) {
    for_rows(0, from.grid().y.cells, [=](int j) {
      const Doubles here = load(&value(i, j));
      Doubles sum = beside * (load(&value(i - 1, j)) - here + (load(&value(i + 1, j)) - here));
      sum = hn::MulAdd(load(below + j), load(&value(i, j - 1)) - here, sum);
      sum = hn::MulAdd(load(above + j), load(&value(i, j + 1)) - here, sum);
      store(hn::MulAdd(own, here, sum), &result(i, j));
    });
  }
}

void choose_passes(Passes& chosen) { chosen = {cross, largest_outflow, sweep, diffuse}; }

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(choose_passes);

Passes tuned_passes() {
  Passes chosen{};
  HWY_DYNAMIC_DISPATCH(choose_passes)(chosen);
  return chosen;
}

}  // namespace chyle
#endif
