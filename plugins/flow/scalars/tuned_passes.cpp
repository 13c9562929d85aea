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

constexpr int last_axis = dimensions - 1;

/// The first cell of each line of a block, within a range along x.
HWY_INLINE IndexBlock line_starts(const IndexBlock& block, Range columns) {
  return block.with(0, columns).with(last_axis, {0, 1});
}

template <class Real>
double cross_in(double length, VectorField& before, const VectorField& after, Crossings& crossings,
                Range columns) {
  const Grid& grid = after.grid();
  const int rows = grid.shape().back();
  Doubles fastest = all(0);
  for (const int axis : axes) {
    const Doubles factor = all(length / 2 / grid.axis(axis).spacing);
    const double* weight = (axis < last_axis ? crossings.centres : crossings.faces).rows();
    line_starts(all_cells(grid).grown(1), columns).for_each([&](const Index& at) HWY_ATTR {
      Real* old = &before[axis].view<Real>()[at];
      const Real* now = &after[axis].view<Real>()[at];
      double* volume = &crossings.volumes[axis].view<double>()[at];
      for_rows(-1, rows + 1, [=, &fastest](int j) HWY_ATTR {
        const Doubles cells = (load(old + j) + load(now + j)) * factor;
        fastest = hn::Max(fastest, hn::Abs(cells));
        store(cells * load(weight + j), volume + j);
      });
      std::copy(now - 1, now + rows + 1, old - 1);
    });
  }
  return 2 * dimensions * hn::GetLane(hn::MaxOfLanes(Wide<double>(), fastest));
}

double cross(double length, VectorField& before, const VectorField& after, Crossings& crossings,
             Range columns) {
  return (after.grid().precision == Precision::single
              ? cross_in<float>
              : cross_in<double>)(length, before, after, crossings, columns);
}

double largest_outflow(const Crossings& crossings, Range columns) {
  const Grid& grid = crossings.volumes.grid();
  const double* weight = crossings.centres.rows();
  const Doubles zero = all(0);
  Doubles largest = zero;
  line_starts(all_cells(grid), columns).for_each([&](const Index& at) HWY_ATTR {
    for_rows(0, grid.shape().back(), [&](int j) HWY_ATTR {
      Doubles out = zero;
      CHYLE_UNROLL for (int axis = 0; axis < dimensions; ++axis) {
        const auto volumes = crossings.volumes[axis].view<double>();
        const double* low = &volumes[at] + j;
        out = out + (hn::Max(load(low + volumes.step(axis)), zero) - hn::Min(load(low), zero));
      }
      largest = hn::Max(largest, out / load(weight + j));
    });
  });
  return hn::GetLane(hn::MaxOfLanes(Wide<double>(), largest));
}

/// What the cells of a line send through their low and high faces, with one more at each end.
struct Sent {
  double* down;
  double* up;
};

/// A sweep, in two loops for each line: what each cell sends through its two faces, and then what
/// that makes of it. So a slope is found once, and no lane asks which way its flow goes. A line is
/// named by its offset in a field.
template <int earlier>
class Sweeper {
public:
  Sweeper(const Sweep& sweep, const Field& from)
      : value_(from.view<double>().origin),
        along_(sweep.crossings.volumes[sweep.axis()].view<double>().origin),
        weight_(sweep.crossings.centres.rows()),
        inverse_(sweep.crossings.centres.inverses()),
        next_(from.view<double>().step(sweep.axis())),
        share_(sweep.share) {
    for (int number = 0; number < earlier; ++number) {
      across_[number] = sweep.crossings.volumes[sweep.axis_of(number)].view<double>().origin;
      aside_[number] = from.view<double>().step(sweep.axis_of(number));
    }
  }

  HWY_INLINE void send(std::ptrdiff_t line, int begin, int end, Sent sent) const {
    const Doubles zero = all(0);
    for_rows(begin, end, [*this, line, sent, zero](int j) HWY_ATTR {
      const double* value = value_ + line + j;
      const Doubles here = load(value);
      const Doubles behind = here - load(value - next_);
      const Doubles ahead = load(value + next_) - here;
      const Doubles central = (behind + ahead) * all(0.25);
      const Doubles half_slope = hn::Min(hn::Max(central, hn::Min(hn::Max(behind, ahead), zero)),
                                         hn::Max(hn::Min(behind, ahead), zero));
      const Doubles taper = earlier > 0 ? half_slope / hn::Max(volume(line, j), all(least_volume))
                                        : half_slope * load(inverse_ + j);
      const Doubles low = hn::Min(all(share_) * load(along_ + line + j), zero);
      const Doubles high = hn::Max(all(share_) * load(along_ + line + j + next_), zero);
      store(low * hn::NegMulAdd(low, taper, here - half_slope), sent.down + j);
      store(high * hn::NegMulAdd(high, taper, here + half_slope), sent.up + j);
    });
  }

  HWY_INLINE void receive(std::ptrdiff_t line, int rows, const double* from_behind, Sent own,
                          const double* from_ahead, double* to) const {
    for_rows(0, rows, [=, *this](int j) HWY_ATTR {
      const Doubles here = load(value_ + line + j);
      const Doubles gain =
          all(share_) * (load(along_ + line + j) - load(along_ + line + j + next_));
      const Doubles net =
          (load(from_behind + j) + load(own.down + j)) - (load(own.up + j) + load(from_ahead + j));
      store(here + hn::NegMulAdd(gain, here, net) / (volume(line, j) + gain), to + line + j);
    });
  }

private:
  [[nodiscard]] HWY_INLINE Doubles volume(std::ptrdiff_t line, int j) const {
    Doubles sum = load(weight_ + j);
    CHYLE_UNROLL for (int number = 0; number < earlier; ++number) {
      const double* low = across_[number] + line + j;
      sum = hn::MulAdd(all(share_), load(low) - load(low + aside_[number]), sum);
    }
    return sum;
  }

  const double* value_;
  const double* along_;
  std::array<const double*, last_axis> across_{};
  const double* weight_;
  const double* inverse_;
  std::ptrdiff_t next_;
  std::array<std::ptrdiff_t, last_axis> aside_{};
  double share_;
};

template <int earlier>
void sweep_in(const Sweep& sweep, const Field& from, Field& to, Range columns, double* work) {
  const Sweeper<earlier> sweeper(sweep, from);
  const auto result = to.view<double>();
  const int axis = sweep.axis();
  const int rows = from.grid().shape().back();
  const IndexBlock starts = line_starts(all_cells(from.grid()), columns);
  const auto sent = [=, room = result.step(last_axis - 1)](int i) {
    double* down = work + Grid::ghosts + (i + 3) % 3 * 2 * room;
    return Sent{down, down + room};
  };
  if (axis == last_axis) {
    const Sent own = sent(0);
    starts.for_each([&](const Index& at) HWY_ATTR {
      const std::ptrdiff_t line = &result[at] - result.origin;
      sweeper.send(line, -1, rows + 1, own);
      sweeper.receive(line, rows, own.up - 1, own, own.down + 1, result.origin);
    });
    return;
  }
  const std::ptrdiff_t step = result.step(axis);
  starts.with(axis, {0, 1}).for_each([&](const Index& at) HWY_ATTR {
    for (int i = starts.begin[axis] - 1; i <= starts.end[axis]; ++i) {
      const std::ptrdiff_t line = &result[at] - result.origin + i * step;
      sweeper.send(line, 0, rows, sent(i));
      if (i > starts.begin[axis]) {
        sweeper.receive(line - step, rows, sent(i - 2).up, sent(i - 1), sent(i).down,
                        result.origin);
      }
    }
  });
}

void sweep(const Sweep& sweep, const Field& from, Field& to, Range columns, double* work) {
  constexpr std::array by_earlier{sweep_in<0>, sweep_in<1>, sweep_in<last_axis>};
  by_earlier[sweep.earlier](sweep, from, to, columns, work);
}

void diffuse(const Stencil& stencil, const Field& from, Field& to, Range columns) {
  const auto value = from.view<double>();
  const auto result = to.view<double>();
  const Doubles own = all(stencil.own);
  const double* below = stencil.below.data();
  const double* above = stencil.above.data();
  line_starts(all_cells(from.grid()), columns).for_each([&](const Index& at) HWY_ATTR {
    for_rows(0, from.grid().shape().back(),
             [=, line = &value[at], out = &result[at], beside = stencil.beside](int j) HWY_ATTR {
               const Doubles here = load(line + j);
               const auto bend = [&](int axis) HWY_ATTR {
                 return load(line + j - value.step(axis)) - here +
                        (load(line + j + value.step(axis)) - here);
               };
               Doubles sum = all(beside[0]) * bend(0);
               if constexpr (dimensions > 2) {
                 sum = hn::MulAdd(all(beside.back()), bend(1), sum);
               }
               sum = hn::MulAdd(load(below + j), load(line + j - 1) - here, sum);
               sum = hn::MulAdd(load(above + j), load(line + j + 1) - here, sum);
               store(hn::MulAdd(own, here, sum), out + j);
             });
  });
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
