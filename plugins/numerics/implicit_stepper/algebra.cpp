#include "algebra.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "algebra.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

/// A flat block is one vector of four, so its two columns are summed apart until the row ends.
void multiply(Range rows, const BlockRows& matrix, double factor, const Vector* in, Vector* out) {
  using Pair [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = double;
  using Quad [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;
  const auto [blocks, columns, starts] = matrix;
  for (int row = rows.begin, index = starts[row]; row < rows.end; ++row) {
    if constexpr (dimensions > 2) {
      Vector total = Vector::Zero();
      for (; index < starts[row + 1]; ++index) {
        total += blocks[index] * in[columns[index]];
      }
      out[row] = factor * total;
      continue;
    }
    Quad sum{};
    for (const int end = starts[row + 1]; index < end; ++index) {
      const Pair x = *reinterpret_cast<const Pair*>(in[columns[index]].data());
      sum += *reinterpret_cast<const Quad*>(blocks[index].data()) *
             __builtin_shufflevector(x, x, 0, 0, 1, 1);
    }
    *reinterpret_cast<Pair*>(out[row].data()) = factor * (__builtin_shufflevector(sum, sum, 0, 1) +
                                                          __builtin_shufflevector(sum, sum, 2, 3));
  }
}

template <class Real>
struct Passes {
  using D = Wide<Real>;
  using Vec = hn::Vec<D>;
  using In = Algebra::In;
  using Out = Algebra::Out;
  static constexpr int width = lanes<Real>;

  static HWY_INLINE Vec all(double value) { return hn::Set(D(), static_cast<Real>(value)); }
  static HWY_INLINE Vec get(const Real* at) { return hn::Load(D(), at); }
  static HWY_INLINE void put(Vec value, Real* at) { hn::Store(value, D(), at); }
  static HWY_INLINE double sum(Vec value) { return hn::GetLane(hn::SumOfLanes(D(), value)); }

  /// A vector of a column's nodes: which lanes are in the grid, and their Grid::weight().
  struct Rows {
    decltype(hn::FirstN(D(), 0)) inside;
    Vec weight;
  };

  /// Calls `body(rows, nodes...)` for each vector of nodes of every component. They include the
  /// faces on pressure edges.
  template <class Body, class... Fields>
  static HWY_INLINE void sweep(Range columns, const Body& body, Fields&... fields) {
    In first = std::get<0>(std::tie(fields...));
    const Grid& grid = first.grid();
    const bool last_share = columns.end == grid.x.cells && columns.begin < columns.end;
    const auto view = first.x.view<Real>();
    const auto component = [&](Location location, const Index& end, auto*... origins) HWY_ATTR
        __attribute__((always_inline)) {
      const int rows = end.back();
      const auto whole = hn::FirstN(D(), width);
      const auto last = hn::FirstN(D(), rows % width);
      const double least = grid.weight_at(location, {});
      const double slope = grid.weight_at(location, shifted({}, 1, 1)) - least;
      const Vec lowest = hn::MulAdd(all(slope), hn::Iota(D(), 0), all(least));
      const Vec rise = all(slope * width);
      const int lines = dimensions == 2 ? 1 : end[1];
      for (int i = columns.begin; i < end[0]; ++i) {
        for (int line = 0; line < lines; ++line) {
          const std::ptrdiff_t start = i * view.step(0) + line * view.step(1);
          std::ptrdiff_t k = start;
          Vec weight = lowest;
          for (; k + width <= start + rows; k += width, weight += rise) {
            body(Rows{whole, weight}, origins + k...);
          }
          if (k < start + rows) {
            body(Rows{last, weight}, origins + k...);
          }
        }
      }
    };
    for (const int axis : axes) {
      Index end = free_faces(grid, axis).end;
      end[0] = last_share ? end[0] : columns.end;
      component(faces_across(axis), end, fields[axis].template view<Real>().origin...);
    }
  }

  /// The columns, with the ghosts at an end of the grid.
  static Range widened(Range columns, const Grid& grid) {
    return {columns.begin == 0 && columns.end > 0 ? -Grid::ghosts - 1 : columns.begin,
            columns.end == grid.x.cells ? columns.end + Grid::ghosts : columns.end};
  }

  static void combine(Range columns, double a, In x, double b, In y, Out out) {
    const auto [begin, end] = widened(columns, x.grid());
    for (const int axis : axes) {
      const auto first = x[axis].template view<Real>();
      const Real* second = y[axis].template view<Real>().origin;
      Real* result = out[axis].template view<Real>().origin;
      for (std::ptrdiff_t k = begin * first.stride; k < end * first.stride; k += width) {
        put(hn::MulAdd(all(a), get(first.origin + k), all(b) * get(second + k)), result + k);
      }
    }
  }

  static Sums measure_drag(Range columns, double speed, Out unforced, Out forced, Out drag) {
    const Vec per_speed = all(1 / speed);
    Vec total = all(0);
    Vec squares = all(0);
    sweep(
        columns,
        [&](const Rows& rows, auto* a, auto* b, auto* c) HWY_ATTR {
          const Vec value =
              hn::IfThenElseZero(rows.inside, hn::Max((get(a) - get(b)) * per_speed, all(0)));
          put(value, c);
          put(all(0), a);
          put(all(0), b);
          total += value;
          squares += value * value;
        },
        unforced, forced, drag);
    return {sum(total), sum(squares)};
  }

  static void shift_drag(Range columns, In velocity, In dragged, In drag, Out forces) {
    sweep(
        columns,
        [](auto, auto* u, auto* w, auto* c, auto* force)
            HWY_ATTR { put(hn::MulAdd(get(c), get(u) - get(w), get(force)), force); },
        velocity, dragged, drag, forces);
  }

  static void aim(Range columns, const DragFields& f, double gain, double keep) {
    // Spreading needs empty ghosts. The sweep then writes those that are faces on pressure edges.
    const auto [begin, end] = widened(columns, f.force.grid());
    const int covered =
        f.has_drag && dimensions == 2 ? (f.force.grid().y.cells + width - 1) / width * width : 0;
    for (const int axis : axes) {
      const auto force = f.force[axis].template view<Real>();
      const auto column = [&](int i) { return force.origin + i * force.stride; };
      std::fill(column(begin), column(columns.begin), Real{0});
      for (int i = columns.begin; i < columns.end; ++i) {
        for (int j = covered; j < force.stride; j += width) {
          put(all(0), column(i) + j);
        }
      }
      std::fill(column(columns.end), column(end), Real{0});
    }
    if (!f.has_drag) {
      return;
    }

    const Vec gains = all(gain);
    const Vec keeps = all(keep);
    const auto kept = keeps != all(0);  // the old direction may be that of a step that blew up
    sweep(
        columns,
        [=](auto, auto* u, auto* w, auto* c, auto* p, auto* force) HWY_ATTR {
          const Vec direction =
              hn::MulAdd(gains, get(u) - get(w), hn::IfThenElseZero(kept, keeps * get(p)));
          put(direction, p);
          put(hn::Neg(get(c) * direction), force);
        },
        f.velocity, f.dragged, f.drag, f.direction, f.force);
  }

  static double curvature(Range columns, const DragFields& f) {
    if (!f.has_drag) {
      return 0;
    }
    Vec total = all(0);
    sweep(
        columns,
        [&](const Rows& rows, auto* c, auto* p, auto* change)
            HWY_ATTR { total += rows.weight * get(c) * get(p) * (get(p) - get(change)); },
        f.drag, f.direction, f.change);
    return sum(total);
  }

  static Sums step(Range columns, const DragFields& f, double length) {
    const Vec lengths = all(length);
    Vec residual = all(0);
    Vec speed = all(0);
    const auto count = [&](const Rows& rows, Vec velocity, Vec dragged, Vec drag) HWY_ATTR {
      residual += rows.weight * drag * (velocity - dragged) * (velocity - dragged);
      speed += hn::IfThenElseZero(rows.inside, rows.weight * velocity * velocity);
    };
    if (!f.has_drag) {
      const auto moved = lengths != all(0);  // the change may be that of a step that blew up
      sweep(
          columns,
          [&](const Rows& rows, auto* u, auto* change) HWY_ATTR {
            const Vec velocity = get(u) + hn::IfThenElseZero(moved, lengths * get(change));
            count(rows, velocity, velocity, all(0));
            put(velocity, u);
          },
          f.velocity, f.change);
    } else if (length == 0) {
      sweep(
          columns,
          [&](const Rows& rows, auto* u, auto* w, auto* c)
              HWY_ATTR { count(rows, get(u), get(w), get(c)); },
          f.velocity, f.dragged, f.drag);
    } else {
      sweep(
          columns,
          [&](const Rows& rows, auto* u, auto* w, auto* c, auto* p, auto* change) HWY_ATTR {
            const Vec velocity = hn::MulAdd(lengths, get(change), get(u));
            const Vec dragged = hn::MulAdd(lengths, get(p), get(w));
            count(rows, velocity, dragged, get(c));
            put(velocity, u);
            put(dragged, w);
          },
          f.velocity, f.dragged, f.drag, f.direction, f.change);
    }
    return {sum(residual), sum(speed)};
  }

  static void settle(Range columns, const DragFields& f, double gain) {
    sweep(
        columns,
        [=](auto, auto* u, auto* w, auto* c) HWY_ATTR {
          put(hn::IfThenElse(get(c) > all(0), hn::MulAdd(all(gain), get(u) - get(w), get(w)),
                             get(u)),
              w);
        },
        f.velocity, f.dragged, f.drag);
  }

  static Sums distance(Range columns, In x, In y) {
    Vec total = all(0);
    Vec largest = all(0);
    sweep(
        columns,
        [&](const Rows& rows, auto* a, auto* b) HWY_ATTR {
          total += hn::IfThenElseZero(rows.inside, (get(a) - get(b)) * (get(a) - get(b)));
          largest = hn::Max(largest, hn::IfThenElseZero(rows.inside, hn::Abs(get(a))));
        },
        x, y);
    return {sum(total), hn::GetLane(hn::MaxOfLanes(D(), largest))};
  }

  static Algebra table() {
    return {combine, measure_drag, shift_drag, aim, curvature, step, settle, distance, multiply};
  }
};

Algebra algebra_in(Precision precision) {
  return precision == Precision::single ? Passes<float>::table() : Passes<double>::table();
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(algebra_in);

Algebra make_algebra(Precision precision, bool tuned) {
  return tuned ? HWY_DYNAMIC_DISPATCH(algebra_in)(precision)
               : HWY_STATIC_DISPATCH(algebra_in)(precision);
}

}  // namespace chyle
#endif
