#include "wall_compartments.hpp"

#include <chyle/sensors.hpp>
#include <chyle/vector_formula.hpp>

namespace chyle {
namespace {

constexpr double trace_of_fluid = 1e-12;  // of a cell: less has no value of its own

}  // namespace

void Compartments::Settings::declare(Schema& schema) {
  schema.add("wall", wall, "Curves that hold it. Each closes, or runs from edge to edge.")
      .optional();
  schema
      .add("permeability", permeability, "m/s",
           "Of that wall: the flux over the difference across the piece that started at (x, y).")
      .of({"x", "y"})
      .at_least(0)
      .optional();
  schema
      .add("outside", outside, "its unit",
           "At the start, outside that wall. By default, `initial` holds there too.")
      .of({"x", "y"})
      .optional();
}

std::unique_ptr<Compartments> Compartments::of(const Settings& settings, Setup& setup,
                                               Scalar& scalar, Ledger& ledger) {
  return std::make_unique<WallCompartments>(settings, setup, scalar, ledger);
}

void Compartments::warn_if_missing(const Setup& setup, const Scalar& scalar) {
  const Grid& grid = setup.model().grid;
  const Vectors& position = setup.model().state.position;
  double lowest = INFINITY;
  double highest = -INFINITY;
  for_each_cell(grid, [&](int i, int j) {
    lowest = std::min(lowest, scalar.values()(i, j));
    highest = std::max(highest, scalar.values()(i, j));
  });
  for (const std::string& structure : setup.model().points.structures()) {
    const Region& region = setup.model().points.regions().at(structure);
    const std::vector<Segment> segments = region.segments();
    const auto jumps = std::ranges::count_if(segments, [&](const Segment& segment) {
      const Vector place = position.col(segment.from);
      const Vector across = 1.5 * std::max(grid.x.spacing, grid.y.spacing) *
                            left_of(segment.span(position)).normalized();
      return grid.contains(place + across) && grid.contains(place - across) &&
             std::abs(scalar.at(place + across) - scalar.at(place - across)) >
                 0.9 * (highest - lowest);
    });
    if (highest > lowest && 4 * jumps > std::ssize(segments) &&
        std::ranges::all_of(region.curves, encloses)) {
      setup.warn({.code = "passes_wall",
                  .what = fmt::format("{0} starts with a jump at the wall of {1}, but passes "
                                      "that wall as if it were fluid.",
                                      scalar.name(), structure),
                  .advice = fmt::format(
                      R"(For the wall to hold it, give it wall = "{}", and any `permeability`.)",
                      structure)});
    }
  }
}

WallCompartments::WallCompartments(const Settings& settings, Setup& setup, Scalar& scalar,
                                   Ledger& ledger)
    : model_(setup.model()),
      grid_(setup.grid()),
      scalar_(scalar),
      ledger_(ledger),
      rows_(grid_.y.cells),
      cover_(setup, settings.wall),
      shares_(setup.keep_numbers("inside_shares", static_cast<int>(grid_.cells()))),
      values_{&setup.keep("inside", shares_), &setup.keep("outside", shares_)},
      covered_(setup.keep("covered", shares_)),
      escaped_(setup.keep_numbers("escaped", 1)[0]),
      covered_before_(shares_),
      due_(shares_),
      gained_volumes_(shares_.size()),
      gained_amounts_(shares_.size()) {
  require_both_halves(setup, "wall", settings.wall);
  Places middles;
  for (const Segment& segment : cover_.segments()) {
    const Vector& at = middles.emplace_back(setup.points().start(segment.from) +
                                            segment.span(model_.state.position) / 2);
    if (permeabilities_.emplace_back(settings.permeability(at.x(), at.y())) < 0) {
      setup.reject("permeability", "is below 0 at " + grid_.in_words(at) + ".");
    }
  }
  require_usable(setup, "permeability", {settings.permeability, Formula::constant(0)}, middles);
  require_usable(setup, "outside", {settings.outside.formula(scalar.unit()), Formula::constant(0)},
                 middles);
  if (scalar.diffusivity() == 0 && std::ranges::max(permeabilities_) > 0) {
    setup.reject("permeability",
                 "needs a diffusivity above 0, by which the solute reaches the wall.");
  }
  for_each_cell(grid_, [&](int i, int j) {
    neighbours_.push_back({cell(i - 1, j), cell(i + 1, j), cell(i, j - 1), cell(i, j + 1)});
    volumes_.push_back(grid_.weight(Location::centre, j));
  });
  for (const int axis : {0, 1}) {
    const int di = 1 - axis;
    const int last = grid_.axis(axis).periodic() ? 0 : 1;
    for (int i = 0; i < grid_.x.cells + di * last; ++i) {
      for (int j = 0; j < rows_ + axis * last; ++j) {
        faces_.push_back({{cell(i - 2 * di, j - 2 * axis), cell(i - di, j - axis), cell(i, j),
                           cell(i + di, j + axis)},
                          axis,
                          i,
                          j});
      }
    }
    moved_[axis].resize(static_cast<std::size_t>(grid_.x.cells + 1) * (rows_ + 1));
  }
  start(settings);
}

/// In a cell that the wall cuts, the lesser fluid has the value of the neighbour with most of it.
void WallCompartments::start(const Settings& settings) {
  cover_.find(model_.state.position, covered_);
  shares_ = covered_;
  const Formula outside = settings.outside.formula(scalar_.unit());
  for_each_cell(grid_, [&](int i, int j) {
    const int own = cell(i, j);
    for (const int side : {in, out}) {
      int source = own;
      for (const int other : neighbours_[own]) {
        source = other >= 0 && share(side, own) < 0.5 && share(side, other) > share(side, source)
                     ? other
                     : source;
      }
      const Vector at = grid_.position(Location::centre, source / rows_, source % rows_);
      value(side, own) = side == out && settings.outside.given()
                             ? outside(at.x(), at.y())
                             : scalar_.values()(source / rows_, source % rows_);
    }
  });
  give_mixture();
  scalar_.fill_ghosts(scalar_.values());
}

int WallCompartments::cell(int i, int j) const {
  const auto wrapped = [](int index, const Axis& axis) {
    return axis.periodic() ? (index + axis.cells) % axis.cells : index < axis.cells ? index : -1;
  };
  i = wrapped(i, grid_.x);
  j = wrapped(j, grid_.y);
  return i < 0 || j < 0 ? -1 : i * rows_ + j;
}

int WallCompartments::cell_at(const Vector& position) const {
  const CellsAround cells(grid_, position);
  return cell(cells.index[0][cells.weight[0][1] > 0.5 ? 1 : 0],
              cells.index[1][cells.weight[1][1] > 0.5 ? 1 : 0]);
}

/// Reactions, decay and sources act on the mixture. Each fluid loses in proportion, and gains
/// alike.
double WallCompartments::changed(int side, int own, double now) const {
  const double before = mixture(own);
  const bool fades = now >= 0 && now < before && std::min(value(in, own), value(out, own)) >= 0;
  return fades ? value(side, own) * (now / before) : value(side, own) + (now - before);
}

void WallCompartments::take_changes() {
  const auto mixed = scalar_.values().view<double>();
  int own = 0;
  for_each_cell(grid_, [&](int i, int j) {
    if (const double now = mixed(i, j); now != mixture(own)) {
      std::tie(value(in, own), value(out, own)) =
          std::pair(changed(in, own, now), changed(out, own, now));
    }
    ++own;
  });
}

void WallCompartments::give_mixture() {
  const auto mixed = scalar_.values().view<double>();
  int own = 0;
  for_each_cell(grid_, [&](int i, int j) { mixed(i, j) = mixture(own++); });
}

void WallCompartments::enter_moved(bool carried) {
  ledger_.enter_faces(carried, [&](const FaceShare& face) {
    const int i = grid_.x.periodic() ? face.i % grid_.x.cells : face.i;
    const int j = grid_.y.periodic() ? face.j % rows_ : face.j;
    return moved_[face.axis][i * (rows_ + 1) + j];
  });
}

void WallCompartments::find_wall() {
  covered_before_ = covered_;
  cover_.find(model_.state.position, covered_);
}

/// By van Leer's monotonised central slope, where both neighbours have that fluid.
double WallCompartments::value_leaving(int side, const Face& face, double crossing) const {
  const auto& [first, low, high, last] = face.cells;
  const auto [behind, own, ahead] =
      crossing > 0 ? std::array{first, low, high} : std::array{last, high, low};
  const double here = value(side, own);
  if (behind < 0 || ahead < 0 || share(side, behind) < 0.1 || share(side, ahead) < 0.1) {
    return here;
  }
  const double back = here - value(side, behind);
  const double front = value(side, ahead) - here;
  const double size =
      std::min({2 * std::abs(back), 2 * std::abs(front), std::abs(back + front) / 2});
  return (back > 0) == (front > 0)
             ? here + std::copysign(size, front) * (1 - std::abs(crossing) / volume(own)) / 2
             : here;
}

void WallCompartments::carry(const Crossings& crossings, double part, double done,
                             std::span<const Opening> openings,
                             std::span<const std::array<int, 2>> datum) {
  take_changes();
  std::ranges::fill(gained_volumes_, std::array{0.0, 0.0});
  std::ranges::fill(gained_amounts_, std::array{0.0, 0.0});
  const std::array volumes{crossings.volumes.x.view<double>(), crossings.volumes.y.view<double>()};
  // Amounts count from a cell's own value, so that a uniform one stays so to the bit.
  const auto add = [&](int side, int own, double fluid, double its_value) {
    if (own >= 0) {
      gained_volumes_[own][side] += fluid;
      gained_amounts_[own][side] += fluid * (its_value - value(side, own));
    }
  };
  for (const Face& face : faces_) {
    const double crossing = part * volumes[face.axis](face.i, face.j);
    const int low = face.cells[1];
    const int high = face.cells[2];
    const int donor = crossing > 0 ? low : high;
    double amount = 0;
    for (const int side : {in, out}) {
      const double fluid =
          crossing * (donor >= 0 ? share(side, donor) : share(side, std::max(low, high)));
      if (fluid != 0) {
        const double brought = donor >= 0 ? value_leaving(side, face, crossing)
                                          : scalar_.boundary({face.axis, low < 0 ? 0 : 1})
                                                .inflow[face.axis == 0 ? face.j : face.i];
        add(side, low, -fluid, brought);
        add(side, high, fluid, brought);
        amount += fluid * brought;
      }
    }
    moved(face) = amount;
  }
  enter_moved(true);

  const auto added = [&](int own) { return -gained_volumes_[own][in] - gained_volumes_[own][out]; };
  double by_ports = 0;
  const auto open = [&](int own, double brought) {
    const double fluid = added(own);
    for (const int side : {in, out}) {
      const double its_value = fluid > 0 && !std::isnan(brought) ? brought : value(side, own);
      add(side, own, fluid * share(side, own), its_value);
      by_ports += fluid * share(side, own) * its_value;
    }
  };
  for (const auto& [at, brought] : openings) {
    const auto [i, j] = at;
    open(cell(i, j), brought);
  }
  for (const auto& [i, j] : datum) {
    open(cell(i, j), NAN);
  }
  ledger_.enter_port(by_ports);

  for (int own = 0; own < std::ssize(shares_); ++own) {
    std::array<double, 2> fluids{};
    for (const int side : {in, out}) {
      fluids[side] = std::max(share(side, own) * volume(own) + gained_volumes_[own][side], 0.0);
      value(side, own) += fluids[side] > 0 ? gained_amounts_[own][side] / fluids[side] : 0;
    }
    shares_[own] = fluids[in] / (fluids[in] + fluids[out]);
    due_[own] = std::lerp(covered_before_[own], covered_[own], done);
  }
  follow_wall();
  give_mixture();
}

/// In cells, from any where that fluid belongs. It is at most 2.
int WallCompartments::distance(int side, int own) const {
  const auto belongs = [&](int other) { return other >= 0 && due(side, other) > 0; };
  return belongs(own) ? 0 : std::ranges::any_of(neighbours_[own], belongs) ? 1 : 2;
}

void WallCompartments::swap(int side, int from, int to, double amount) {
  const auto mix = [&](int fluid, int source, int target) {
    const double there = share(fluid, target) * volume(target);
    value(fluid, target) +=
        amount / (there + amount) * (value(fluid, source) - value(fluid, target));
  };
  mix(side, from, to);
  mix(1 - side, to, from);
  const double sign = side == in ? 1 : -1;
  shares_[from] = std::clamp(shares_[from] - sign * amount / volume(from), 0.0, 1.0);
  shares_[to] = std::clamp(shares_[to] + sign * amount / volume(to), 0.0, 1.0);
}

void WallCompartments::convert(int side, int own, double amount) {
  const double there = share(1 - side, own) * volume(own);
  const double sign = side == in ? 1 : -1;
  value(1 - side, own) += amount / (there + amount) * (value(side, own) - value(1 - side, own));
  shares_[own] = std::clamp(shares_[own] - sign * amount / volume(own), 0.0, 1.0);
  escaped_ += sign * amount * value(side, own);
}

/// Fluid that has strayed over the wall goes back as far as there is room, and cells that the wall
/// cuts share out their excess. What lies two cells off has truly passed the wall, as the kernel
/// lets a little do.
void WallCompartments::follow_wall() {
  for (auto& amounts : moved_) {
    std::ranges::fill(amounts, 0.0);
  }
  for (int own = 0; own < std::ssize(shares_); ++own) {
    if (std::abs(shares_[own] - due_[own]) < trace_of_fluid) {
      continue;
    }
    const int side = shares_[own] > due_[own] ? in : out;
    const int away = distance(side, own);
    const auto excess = [&](int of) { return share(side, of) - due(side, of); };
    for (int way = 0; way < 4; ++way) {
      const int other = neighbours_[own][way];
      if (other < 0 || distance(side, other) > std::max(away - 1, 0)) {
        continue;
      }
      const double room =
          std::min(share(side, own) * volume(own), share(1 - side, other) * volume(other));
      const double amount = away > 0 ? room
                            : due(1 - side, own) > 0
                                ? std::min(room, (excess(own) - excess(other)) / 4 *
                                                     std::min(volume(own), volume(other)))
                                : 0;
      if (amount > 0) {
        const int high = way % 2 == 0 ? own : other;
        moved_[way / 2][high / rows_ * (rows_ + 1) + high % rows_] +=
            (way % 2 == 0 ? -amount : amount) * (value(side, own) - value(1 - side, other));
        swap(side, own, other, amount);
      }
    }
    if (const double left = share(side, own) * volume(own); away == 2 && left > 0) {
      convert(side, own, left);
    }
  }
  enter_moved(true);
}

template <class Body>
void WallCompartments::along_wall(const Body& body) const {
  const Vectors& position = model_.state.position;
  const Vector spacing(grid_.x.spacing, grid_.y.spacing);
  for (int n = -1; const Segment& segment : cover_.segments()) {
    ++n;
    const Vector span = segment.span(position);
    const Vector middle = position.col(segment.from) + span / 2;
    if (!grid_.contains(middle) || span.isZero(0) ||
        (grid_.mirrored && middle.y() >= grid_.midline())) {
      continue;
    }
    const Vector normal = left_of(span).normalized();
    // One cell along the normal's larger part, so that the two differ.
    const Vector step = normal / normal.cwiseQuotient(spacing).cwiseAbs().maxCoeff() / 2;
    const int left = cell_at(middle + 1.001 * step);
    const int right = cell_at(middle - 1.001 * step);
    const bool leftward = covered_[left] > covered_[right];
    body(n, span.norm() * grid_.weight(middle.y()) / grid_.cell_area(), leftward ? left : right,
         leftward ? right : left, Vector((leftward ? 2 : -2) * step));
  }
}

void WallCompartments::diffuse(double length) {
  take_changes();
  std::ranges::fill(gained_amounts_, std::array{0.0, 0.0});
  const double diffusivity = scalar_.diffusivity();
  for (const Face& face : faces_) {
    const int low = face.cells[1];
    const int high = face.cells[2];
    const double spacing = grid_.axis(face.axis).spacing;
    const double area = length * grid_.weight(faces_across(face.axis), face.j) / spacing;
    double sum = 0;
    for (const int side : {in, out}) {
      double amount = 0;
      if (low >= 0 && high >= 0) {
        amount = area * std::min(share(side, low), share(side, high)) * diffusivity / spacing *
                 (value(side, low) - value(side, high));
        gained_amounts_[low][side] -= amount;
        gained_amounts_[high][side] += amount;
      } else {
        const int own = std::max(low, high);
        const Scalar::Boundary& edge = scalar_.boundary({face.axis, low < 0 ? 0 : 1});
        const double given = edge.values[face.axis == 0 ? face.j : face.i];
        amount = area * share(side, own) *
                 (edge.held ? 2 * diffusivity / spacing * (given - value(side, own)) : given);
        gained_amounts_[own][side] += amount;
        amount *= low < 0 ? 1 : -1;
      }
      sum += amount;
    }
    moved(face) = sum;
  }
  for (int own = 0; own < std::ssize(shares_); ++own) {
    for (const int side : {in, out}) {
      value(side, own) +=
          share(side, own) > 0 ? gained_amounts_[own][side] / (share(side, own) * volume(own)) : 0;
    }
  }
  along_wall([&](int n, double area, int inner, int outer, const Vector& inward) {
    const double within = share(in, inner) * volume(inner);
    const double without = share(out, outer) * volume(outer);
    if (permeabilities_[n] == 0 || std::min(within, without) < trace_of_fluid) {
      return;
    }
    // The solute also diffuses between the wall and the middles of the two fluids.
    const double conductance = area / (1 / permeabilities_[n] + 0.75 * inward.norm() / diffusivity);
    const double reduced = within * without / (within + without);
    const double amount = -reduced * std::expm1(-conductance * length / reduced) *
                          (value(in, inner) - value(out, outer));
    value(in, inner) -= amount / within;
    value(out, outer) += amount / without;
    escaped_ += amount;
    enter_path(inner, outer, amount);
  });
  enter_moved(false);
  give_mixture();
}

/// Along x and then along y, since the two cells may touch at a corner.
void WallCompartments::enter_path(int from, int to, double amount) {
  for (const int axis : {0, 1}) {
    const auto index = [&](int own) { return axis == 0 ? own / rows_ : own % rows_; };
    const int count = grid_.axis(axis).cells;
    while (index(from) != index(to)) {
      const int ahead = index(to) - index(from);
      const bool up = grid_.axis(axis).periodic() ? (ahead + count) % count < count / 2 : ahead > 0;
      const int next = neighbours_[from][2 * axis + (up ? 1 : 0)];
      const int high = up ? next : from;
      moved_[axis][high / rows_ * (rows_ + 1) + high % rows_] += up ? amount : -amount;
      from = next;
    }
  }
}

void WallCompartments::seep(double length) {
  if (model_.seepage == nullptr) {
    return;
  }
  take_changes();
  along_wall([&](int n, double area, int inner, int outer, const Vector& inward) {
    const Segment& segment = cover_.segments()[n];
    const Vector through =
        (model_.seepage->col(segment.from) + model_.seepage->col(segment.to)) / 2;
    const double overtaken =
        through.dot(inward.normalized()) * area * length;  // of the inside fluid
    const int side = overtaken > 0 ? in : out;
    const int own = overtaken > 0 ? inner : outer;
    if (const double amount = std::min(std::abs(overtaken), share(side, own) * volume(own));
        amount > 0) {
      convert(side, own, amount);
    }
  });
  give_mixture();
}

std::array<double, 3> WallCompartments::inside() const {
  std::array<double, 3> sums{0, 0, escaped_};
  for (int own = 0; own < std::ssize(shares_); ++own) {
    const double inner = changed(in, own, scalar_.values()(own / rows_, own % rows_));
    sums[0] += shares_[own] * volume(own);
    sums[1] += shares_[own] * volume(own) * inner;
  }
  for (double& sum : sums) {
    sum *= grid_.cell_area() * grid_.depth * grid_.copies();
  }
  return sums;
}

}  // namespace chyle
