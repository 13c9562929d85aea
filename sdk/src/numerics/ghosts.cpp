#include <algorithm>
#include <chyle/field.hpp>

namespace CHYLE_SPACE {
namespace {

constexpr int ghosts = Grid::ghosts;

struct Transfer {
  bool folds = false;
  bool with_edge_values = false;
  bool inflows = false;  ///< The faces on velocity edges hold their given values.
  const PerSide<double>* pressures = nullptr;
};

/// How a field goes on past the ends of one axis: ghost = offset + sign * image.
template <class Real>
struct Rule {
  int cells;
  bool periodic;
  bool on_faces;  ///< The component that crosses these edges, which has values on them.
  std::array<Real, 2> sign{1, 1};
  std::array<Real, 2> offset{};
  std::array<bool, 2> keeps{};  ///< Whether the value on the edge stands; if not, it is zero.

  Rule(const Field& field, int direction, const Transfer& transfer)
      : cells(field.grid().axis(direction).cells),
        periodic(field.grid().axis(direction).periodic()),
        on_faces(field.location() == faces_across(direction)) {
    for (const int end : {0, 1}) {
      const BoxSide side{direction, end};
      const Edge edge = field.grid().edge(side);
      if (on_faces) {
        sign[end] = edge == Edge::pressure ? 1 : -1;
        keeps[end] = edge == Edge::pressure || (edge == Edge::velocity && transfer.inflows);
      } else if (field.location() != Location::centre && edge != Edge::mirror) {
        const double sliding = field.grid().sliding(side, static_cast<int>(field.location()) - 1);
        sign[end] = -1;
        offset[end] = transfer.with_edge_values ? static_cast<Real>(2 * sliding) : 0;
      } else if (edge == Edge::pressure && transfer.pressures != nullptr) {
        sign[end] = -1;
        offset[end] = static_cast<Real>(2 * (*transfer.pressures)[side.index()]);
      }
    }
  }
};

/// The four ghosts at one end of a line, which move as one vector.
template <class Real>
using Four = Eigen::Map<Eigen::Array<Real, ghosts, 1>>;

template <class Real>
[[gnu::always_inline]] inline void fill_line(const Rule<Real>& rule, Real* low) {
  using At = Four<Real>;
  Real* high = low + rule.cells;
  if (rule.periodic) {
    At{low - ghosts} = At{high - ghosts};
    At{high} = At{low};
  } else if (rule.on_faces) {
    const Real at_low = rule.keeps[0] ? *low : 0;
    const Real at_high = rule.keeps[1] ? *high : 0;
    At{high} = ((1 - rule.sign[1]) * at_high + rule.sign[1] * At{high - 3}.reverse()).eval();
    *high = at_high;
    At{low - ghosts} = (1 - rule.sign[0]) * at_low + rule.sign[0] * At{low + 1}.reverse();
    *low = at_low;
  } else {
    At{low - ghosts} = rule.offset[0] + rule.sign[0] * At{low}.reverse();
    At{high} = rule.offset[1] + rule.sign[1] * At{high - ghosts}.reverse();
  }
}

template <class Real>
[[gnu::always_inline]] inline void fold_line(const Rule<Real>& rule, Real* low) {
  using At = Four<Real>;
  Real* high = low + rule.cells;
  if (rule.periodic) {
    At{high - ghosts} += At{low - ghosts};
    At{low} += At{high};
  } else if (rule.on_faces) {
    const Real at_high = *high;
    At{high - 3} += (rule.sign[1] * At{high}.reverse()).eval();
    At{low + 1} += rule.sign[0] * At{low - ghosts}.reverse();
    *low = rule.keeps[0] ? 2 * *low : 0;
    *high = rule.keeps[1] ? 2 * at_high : 0;
  } else {
    At{low} += rule.sign[0] * At{low - ghosts}.reverse();
    At{high - ghosts} += rule.sign[1] * At{high}.reverse();
  }
}

/// Contiguous runs of values, each `step` after the last.
template <class Real>
struct Layers {
  Real* first;
  std::ptrdiff_t count;
  std::ptrdiff_t step;

  auto operator[](int n) const { return Eigen::ArrayX<Real>::Map(first + n * step, count); }
};

template <class Real>
void fill_layers(const Rule<Real>& rule, const Layers<Real>& at) {
  for (const int end : {1, 0}) {
    const int edge = end * rule.cells;
    const int out = 2 * end - 1;
    if (rule.on_faces && !rule.periodic && !rule.keeps[end]) {
      at[edge].setZero();
    }
    for (int n = 1; n <= ghosts; ++n) {
      const int ghost = edge + out * n - end;
      if (rule.periodic) {
        at[ghost] = at[ghost - out * rule.cells];
      } else if (!rule.on_faces) {
        at[ghost] = rule.offset[end] + rule.sign[end] * at[2 * edge - 1 - ghost];
      } else if (ghost != edge) {
        at[ghost] = (1 - rule.sign[end]) * at[edge] + rule.sign[end] * at[2 * edge - ghost];
      }
    }
  }
}

template <class Real>
void fold_layers(const Rule<Real>& rule, const Layers<Real>& at) {
  for (const int end : {0, 1}) {
    const int edge = end * rule.cells;
    const int out = 2 * end - 1;
    for (int n = 1; n <= ghosts; ++n) {
      const int ghost = edge + out * n - end;
      if (rule.periodic) {
        at[ghost - out * rule.cells] += at[ghost];
      } else if (!rule.on_faces || ghost != edge) {
        at[2 * edge - (rule.on_faces ? 0 : 1) - ghost] += rule.sign[end] * at[ghost];
      }
    }
    if (rule.on_faces && !rule.periodic && rule.keeps[end]) {
      at[edge] *= 2;
    } else if (rule.on_faces && !rule.periodic) {
      at[edge].setZero();
    }
  }
}

/// Fills or folds both ends of one axis, for one member's share. Ghosts are filled from the last
/// axis to the first, and each takes in those of the later ones, which sees to the corners.
void transfer_along(int axis, Field& field, const Transfer& transfer, const Team& team,
                    int member) {
  const Grid& grid = field.grid();
  IndexBlock starts = all_cells(grid).with(0, team.share(grid.x.cells, member));
  for (const int other : axes) {
    if (other >= axis) {
      starts = starts.with(other, other == axis ? Range{0, 1} : Range{-ghosts, 1 - ghosts});
    } else if (field.location() == faces_across(other) && grid.open({other, 1}) &&
               starts.end[other] == grid.axis(other).cells && starts.count() > 0) {
      ++starts.end[other];  // the faces on an open side
    }
  }
  in_precision(grid.precision, [&]<class Real>(Real) {
    const Rule<Real> rule(field, axis, transfer);
    const auto view = field.view<Real>();
    if (axis < dimensions - 1) {
      const auto count = (grid.axis(axis + 1).cells + 2 * ghosts) * view.step(axis + 1);
      const Range part = axis == 0 ? team.share(static_cast<int>(count), member)
                                   : Range{0, static_cast<int>(count)};
      starts.for_each([&](const Index& at) {
        const Layers<Real> layers{&view[at] + part.begin, part.end - part.begin, view.step(axis)};
        transfer.folds ? fold_layers(rule, layers) : fill_layers(rule, layers);
      });
    } else if (transfer.folds) {
      starts.for_each([rule, view](const Index& at) { fold_line(rule, &view[at]); });
    } else {
      starts.for_each([rule, view](const Index& at) {
        if constexpr (dimensions > 2) {  // the lines' ends lie too far apart to be foreseen
          const Real* soon = &view[shifted(at, 1, ghosts)];
          for (const int place : {-1, 0, rule.cells - 1}) {
            __builtin_prefetch(soon + place, 1);
          }
        }
        fill_line(rule, &view[at]);
      });
    }
  });
}

const Team& alone() {
  static const Team team;
  return team;
}

void transfer_along(int axis, VectorField& field, const Transfer& transfer, Team& team) {
  const auto transfer_all = [&](const Team& sharing, int member) {
    for (const int component : axes) {
      transfer_along(axis, field[component], transfer, sharing, member);
    }
  };
  if (dimensions == 2 && axis == 0) {  // too little to share
    transfer_all(alone(), 0);
  } else {
    team.run([&](int member) { transfer_all(team, member); });
  }
}

/// Turns the ghosts of a wall at rest into those of an edge that moves along itself. Past the
/// edge's own ends, a mirror reflects it, and otherwise the nearest value serves.
void add_tangential(Field& field, BoxSide side, int component, const std::vector<double>& given) {
  const Grid& grid = field.grid();
  const IndexBlock layer = tangential_layer(grid, side, component);
  const double* values = &given[tangential_number(grid, side, component, layer.begin)];
  IndexBlock reached = layer;
  for (int axis = side.axis + 1; axis < dimensions; ++axis) {
    reached = reached.with(axis, {-ghosts, grid.axis(axis).cells + ghosts});
  }
  reached.for_each([&](const Index& at) {
    Index from = at;
    double sign = 1;
    for (const int axis : axes_along(side)) {
      const Axis& along = grid.axis(axis);
      const int k = at[axis];
      const int nearest = std::clamp(k, 0, layer.end[axis] - 1);
      from[axis] = along.periodic() ? (k + along.cells) % along.cells : nearest;
      if (k != nearest && along.edges[k < 0 ? 0 : 1] == Edge::mirror) {
        from[axis] = 2 * nearest - k + (axis == component ? 0 : k < 0 ? -1 : 1);
        sign = axis == component ? -sign : sign;
      }
    }
    const double value = sign * values[layer.number_of(from)];
    for (int depth = 1; depth <= ghosts && value != 0; ++depth) {
      field.add(shifted(at, side.axis, depth * side.outward()), 2 * value);
    }
  });
}

void fill_all(Field& field, const Transfer& transfer) {
  for (int axis = dimensions - 1; axis >= 0; --axis) {
    transfer_along(axis, field, transfer, alone(), 0);
  }
}

}  // namespace

void Field::fill_ghosts() { fill_all(*this, {.with_edge_values = true}); }

void Field::fill_ghosts(const PerSide<double>& on_edges) {
  fill_all(*this, {.pressures = &on_edges});
}

void Field::fold_ghosts() {
  for (const int axis : axes) {
    transfer_along(axis, *this, {.folds = true}, alone(), 0);
  }
}

void VectorField::fill_ghosts(Team& team, bool with_edge_values,
                              std::span<const EdgeValues> edges) {
  const Transfer transfer{.with_edge_values = with_edge_values,
                          .inflows = with_edge_values && !edges.empty()};
  const auto moves = [&](BoxSide side) {
    return transfer.inflows && grid().edge(side) == Edge::velocity;
  };
  for (const BoxSide side : box_sides) {
    if (moves(side)) {
      Field& across = (*this)[side.axis];
      const double* normal = edges[side.index()].normal.data();
      layer_beside(grid(), side, across.location()).for_each([&](const Index& at) {
        across.set(at, *normal++);
      });
    }
  }
  for (int axis = dimensions - 1; axis >= 0; --axis) {
    transfer_along(axis, *this, transfer, team);
    for (const BoxSide side : {BoxSide{axis, 0}, BoxSide{axis, 1}}) {
      for (const int component : axes_along(side)) {
        if (moves(side)) {
          add_tangential((*this)[component], side, component, edges[side.index()].tangential);
        }
      }
    }
  }
}

void VectorField::fold_ghosts(Team& team) {
  for (const int axis : axes) {
    transfer_along(axis, *this, {.folds = true}, team);
  }
}

}  // namespace CHYLE_SPACE
