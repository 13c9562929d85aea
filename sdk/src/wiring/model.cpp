#include <fmt/format.h>

#include <chyle/circuit.hpp>
#include <chyle/plugin.hpp>
#include <chyle/scalar.hpp>
#include <chyle/stopwatch.hpp>
#include <chyle/structure.hpp>
#include <utility>

namespace CHYLE_SPACE {
namespace {

void require_abilities(const Type& type, const Setup& setup) {
  const Grid& grid = setup.grid();
  const bool lumped =
      type.kind == Kind::schedule || type.kind == Kind::part || type.kind == Kind::network;
  if (grid.empty() && !type.supports.no_grid && !lumped) {
    setup.reject("type",
                 fmt::format("is \"{}\", which needs a grid, but the config has no [domain]. "
                             "docs/networks.md names the types that need none.",
                             type.name));
  }
  if (type.kind == Kind::part && setup.fluid().viscosity == 0) {
    setup.reject("type",
                 "is a part of a network, which needs a [fluid] with its density and viscosity.");
  }
  if (grid.axisymmetric && !type.supports.axisymmetric && type.kind != Kind::structure && !lumped) {
    setup.reject("type", fmt::format("is \"{}\", which is for flat geometry, but "
                                     "domain.axisymmetric is set. docs/round.md names the types "
                                     "to use, and says what a plugin must do and declare.",
                                     type.name));
  }
  if (type.kind == Kind::stepper && setup.model().seepage != nullptr &&
      !type.supports.porous_walls) {
    setup.reject("type",
                 fmt::format("is \"{}\", which does not support porous walls. Choose another "
                             "type, or see docs/sdk.md for what its plugin must do.",
                             type.name));
  }
  for (const BoxSide side : box_sides) {
    const bool pressure = grid.edge(side) == Edge::pressure;
    const bool needed =
        type.kind == Kind::fluid || type.kind == Kind::stepper || type.kind == Kind::scalar
            ? grid.open(side)
            : type.kind == Kind::source && pressure;
    if (needed && !type.supports.open_edges) {
      setup.reject("type", fmt::format("is \"{}\", which does not support open edges, but "
                                       "domain.{} is a {} edge. Choose another type, or see "
                                       "docs/edges.md for what its plugin must do and declare.",
                                       type.name, side.name(), pressure ? "pressure" : "velocity"));
    }
  }
}

}  // namespace

Model::Model(const Grid& grid, const Fluid& fluid, int threads)
    : grid(grid), fluid(fluid), team(threads) {
  state.velocity = VectorField(grid);
  if (!grid.empty()) {
    state.velocity.fill_ghosts(team);
  }
  state.pressure = Field(grid, Location::centre);
}

void Model::finish_layout() {
  if (std::exchange(laid_out_, true)) {
    return;
  }
  points.finish(grid);
  state.position.resize(dimensions, points.size());
  for (int k = 0; k < points.size(); ++k) {
    state.position.col(k) = points.start(k);
  }
  state.point_velocity = Vectors::Zero(dimensions, points.size());
}

Member& Model::add(const Type& type, Setup& setup) {
  if (type.kind != Kind::structure) {
    finish_layout();
  }
  if (type.kind > Kind::source) {
    connect_scalars();
    connect_networks();
  }
  require_abilities(type, setup);
  if ((type.kind == Kind::part || type.kind == Kind::network) && circuit == nullptr) {
    members.push_back({Kind::network, "", "network", std::make_unique<Circuit>(*this)});
    circuit = &members.back().as<Circuit>();
  }
  auto component = type.create(setup);
  Member& member = members.emplace_back(
      Member{type.kind, setup.name(), setup.key(), std::move(component), setup.output()});
  if (type.kind == Kind::structure) {
    Layout layout(points, member.name);
    member.as<Structure>().lay_out(layout);
  } else if (type.kind == Kind::scalar) {
    scalars.push_back(&member.as<Scalar>());
  } else if (type.kind == Kind::network) {
    circuit->lay_out(member);
  } else if (type.kind == Kind::force && seepage == nullptr && !all_of<PorousLaw>().empty()) {
    seepage = &state.keep("seepage", Vectors(Vectors::Zero(dimensions, points.size())));
  } else if (type.kind == Kind::source) {
    if (auto port = member.as<Source>().port()) {
      ports.push_back({std::move(*port), &member});
      state.flows.push_back(0);
    }
  }
  return member;
}

void Model::connect_scalars() {
  if (!std::exchange(connected_, true)) {
    std::ranges::for_each(scalars, &Scalar::connect);
  }
}

void Model::connect_networks() {
  if (std::exchange(joined_, true)) {
    return;
  }
  const auto link = [&](const std::string& key, const std::string& node, Circuit::Link opening) {
    if (node.empty()) {
      return;
    }
    if (circuit == nullptr) {
      throw InputError(fmt::format("{} is '{}', but the config has no network.", key, node));
    }
    circuit->link(key, node, opening);
  };
  for (int port = 0; port < std::ssize(ports); ++port) {
    link(ports[port].source->key + ".node", ports[port].node, {.port = port});
  }
  for (const BoxSide side : box_sides) {
    link(fmt::format("domain.{}_node", side.name()), edges.condition(side).node, {.side = side});
  }
  if (circuit != nullptr) {
    circuit->finish();
  }
}

void Model::evolve(double length) {
  edges.evolve(length);
  connect_scalars();
  for (Member& member : members) {
    if (member.kind == Kind::scalar) {
      const Stopwatch watch(member.seconds, profiling);
      member.as<Scalar>().sample_edges(state.time - length / 2);
      member.as<Scalar>().advance({state.time - length, length, false});
    }
  }
  for (Scalar* scalar : scalars) {
    scalar->sample_edges(state.time);
    scalar->fill_ghosts(scalar->values());
  }
  for (Member& member : members) {
    const Stopwatch watch(member.seconds, profiling);
    member.component->evolve(length);
  }
}

std::vector<Member*> Model::all(Kind kind) {
  std::vector<Member*> found;
  for (Member& member : members) {
    if (member.kind == kind) {
      found.push_back(&member);
    }
  }
  return found;
}

Member& Model::find(Kind kind, const std::string& name) {
  std::vector<std::string> names;
  for (Member* member : all(kind)) {
    if (member->name == name) {
      return *member;
    }
    names.push_back(member->name);
  }
  throw InputError(fmt::format("names no {} that comes before it: '{}'.{}", name_of(kind), name,
                               suggestion(name, names)));
}

Member& Model::only(Kind kind) {
  const auto found = all(kind);
  if (found.size() != 1) {
    throw std::logic_error(fmt::format("The model has no {} yet.", name_of(kind)));
  }
  return *found.front();
}

}  // namespace CHYLE_SPACE
