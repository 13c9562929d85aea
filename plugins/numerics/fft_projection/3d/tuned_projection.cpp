#include "opening_laws.hpp"
#include "projections.hpp"
#include "wall_layers.hpp"

namespace chyle {
namespace {

/// Transforms the force along all three axes, solves each mode, and transforms back. Whatever acts
/// on a thin layer is added in the modes. With anything to find, as friction is, a first pass over
/// the modes takes readings, and a second has the whole force.
///
/// Within, lengths are in cells of the finest axis, and the viscosity is 1.
template <class Real>
class TunedProjection final : public FluidSolver {
public:
  explicit TunedProjection(Model& model)
      : grid_(model.grid),
        team_(model.team),
        transform_(grid_, team_.size()),
        walls_(grid_, team_, transform_),
        laws_(model),
        spectra_{Spectrum(tables_), Spectrum(tables_), Spectrum(tables_), Spectrum(tables_)},
        responses_(laws_.size(), {walls_.zeros(), walls_.zeros(), Eigen::VectorXd(laws_.size())}),
        spaces_(team_.size(), {Aligned<Real>::Zero(8 * row_), Eigen::VectorXd(laws_.size())}) {
    for (const Port& port : model.ports) {
      add_port(port.footprint);
    }
    for (const BoxSide side : laws_.edges) {
      add_edge(side);
    }
  }

  void solve(const StokesProblem& problem, const StokesSolution& solution) override {
    laws_.start(problem);
    prepare(problem);
    const double cell = transform_.cell();
    team_.run([&](int member) {
      for (const int axis : axes) {
        transform_.planes_to_modes(problem.force[axis],
                                   static_cast<Real>(cell * cell / problem.viscosity),
                                   spectra_[axis], team_, member);
      }
    });
    Pass pass{.forward = true, .inflows = walls_.take_edges(problem, slip_), .lifts = true};
    // Pressures are taken from the first edge's, so that a high level costs no digits.
    const auto level = [&](const Eigen::VectorXd& amounts) {
      return laws_.edges.empty() ? 0 : amounts[laws_.ports()];
    };
    const auto set_loads = [&](const Eigen::VectorXd& on_edges) {
      for (int n = 0; n < laws_.size(); ++n) {
        loads_[n] = n < laws_.ports() ? laws_.amounts[n]
                                      : (on_edges[n] - level(on_edges)) * cell / problem.viscosity;
      }
    };
    set_loads(laws_.amounts);
    if (walls_.any() || laws_.any_yields()) {
      pass.slip = &slip_;
      take(pass);
      walls_.solve(slip_, friction_);
      if (laws_.any_yields()) {
        settle_openings(problem.viscosity, level(laws_.amounts));
      }
      set_loads(laws_.changes);  // the spectra keep the edges' first forces
      pass = {.inflows = pass.inflows, .friction = walls_.any()};
    }
    pass.backward = true;
    pass.pressure = solution.pressure != nullptr;
    take(pass);

    team_.run([&](int member) {
      for (const int axis : axes) {
        transform_.planes_to_values(spectra_[axis], 1, solution.velocity[axis], team_, member);
      }
      if (pass.pressure) {
        transform_.planes_to_values(spectra_.back(), static_cast<Real>(problem.viscosity / cell),
                                    *solution.pressure, team_, member);
      }
    });
    if (const auto shift = static_cast<Real>(level(laws_.amounts)); pass.pressure && shift != 0) {
      all_cells(grid_).for_each_line([&](const Index& at, int length) {
        Aligned<Real>::Map(&solution.pressure->view<Real>()[at], length) += shift;
      });
    }
    solution.velocity.fill_ghosts(team_, !problem.linear_part(), problem.edges);
    laws_.report(solution);
  }

private:
  /// What one pass over the modes does. It takes each opening's amount from `loads_`.
  struct Pass {
    bool forward = false;   ///< It first transforms the spectra along x.
    bool unforced = false;  ///< It leaves them alone, and answers to the loads alone.
    bool inflows = false;   ///< The velocity edges have flows,
    bool lifts = false;     ///< whose viscous force it is yet to add.
    bool friction = false;
    Aligned<Real>* slip = nullptr;  ///< With one, it takes readings.
    bool backward = false;          ///< It solves in place, and transforms back along x.
    bool pressure = false;
  };

  /// To a unit load on an opening.
  struct Response {
    Aligned<Real> slip;  ///< Without friction, as are the readings.
    Aligned<Real> friction;
    Eigen::VectorXd readings;
    bool fresh = false;
  };

  /// The force of a unit pressure on a side is the product of one factor along each axis.
  struct EdgeLoad {
    int axis;
    std::array<Aligned<Real>, 3> factors = {};
  };

  struct Space {
    Aligned<Real> rows;  ///< Three of force, three of velocity, the source and the pressure.
    Eigen::VectorXd readings;
  };

  void add_port(const Field& footprint) {
    Field own(grid_, Location::centre);
    for_each_cell(grid_, [&](const Index& at) { own.set(at, footprint[at]); });
    const Spectrum<Real>& spectrum = footprints_.emplace_back(tables_);
    const Team alone;
    transform_.planes_to_modes(own, static_cast<Real>(transform_.cell()), spectrum, alone, 0);
    for (int mz = 0; mz < tables_[2].count; ++mz) {
      transform_.transform_slab(spectrum.slab(mz), -1, true, 0);
    }
    drop_mean(spectrum, 0);
    double sum = 0;
    for_each_cell(grid_, [&](const Index& at) { sum += footprint[at]; });
    port_integrals_.push_back(sum * grid_.cell_size() * grid_.copies());
  }

  void add_edge(BoxSide side) {
    EdgeLoad& load = edge_loads_.emplace_back(EdgeLoad{side.axis});
    for (const int axis : axes) {
      const Axis& along = grid_.axis(axis);
      load.factors[axis].setZero(tables_[axis].padded);
      for (int slot = 0; const Mode& mode : tables_[axis].slots) {
        // A constant's modes: by the sum of differences, they are those of the faces at its ends.
        const double sum = mode.wavenumber > 0 ? (mode.faces(along.cells) - mode.faces(0)) /
                                                     (mode.wavenumber * along.spacing)
                                               : along.cells * mode.centres(0);
        const double across = -side.outward() * mode.faces(side.end * along.cells) *
                              transform_.cell() / along.spacing;
        load.factors[axis][slot++] = static_cast<Real>(axis == side.axis       ? across
                                                       : std::abs(sum) > 1e-10 ? sum
                                                                               : 0);
      }
    }
  }

  /// The pressure's mean is zero, unless an edge sets it; and then no mode is a constant.
  void drop_mean(const Spectrum<Real>& spectrum, int along_z) const {
    if (along_z == 0 &&
        std::ranges::all_of(tables_, [](const auto& own) { return own.wavenumbers[0] == 0; })) {
      spectrum.slab(0)[0][0] = 0;
    }
  }

  void prepare(const StokesProblem& problem) {
    const auto ratio =
        static_cast<Real>(problem.inertia * std::pow(transform_.cell(), 2) / problem.viscosity);
    if (std::exchange(ratio_, ratio) != ratio) {
      walls_.set_ratio(ratio);
      std::ranges::for_each(responses_, [](Response& response) { response.fresh = false; });
    }
    for (int n = 0; n < laws_.size(); ++n) {
      if (Response& response = responses_[n];
          laws_.yields(n) && !std::exchange(response.fresh, true)) {
        loads_.setZero()[n] = 1;
        take({.unforced = true, .slip = &response.slip.setZero()});
        response.readings = spaces_[0].readings;
        walls_.solve(response.slip, response.friction);
      }
    }
  }

  /// The problem is symmetric, so what friction does to an opening's reading is its work on that
  /// opening's own slip.
  void settle_openings(double viscosity, double level) {
    const double cell = transform_.cell();
    const auto per_amount = [&](int n) { return n < laws_.ports() ? 1 : cell / viscosity; };
    for (int n = 0; n < laws_.size(); ++n) {
      if (!laws_.yields(n)) {
        continue;
      }
      const bool port = n < laws_.ports();
      const double unit =
          port ? viscosity / (cell * cell) * grid_.cell_size() * grid_.copies()
               : -grid_.cell_size() / cell * copies_of(grid_, laws_.edges[n - laws_.ports()]);
      const auto reading = [&](const Eigen::VectorXd& readings, const Aligned<Real>& friction) {
        return unit * (readings[n] + (port ? -1 : 1) * walls_.dot(friction, responses_[n].slip));
      };
      laws_.readings[n] =
          reading(spaces_[0].readings, friction_) + (port ? level * port_integrals_[n] : 0);
      for (int other = 0; other < laws_.size(); ++other) {
        if (laws_.yields(other)) {
          laws_.influence(n, other) =
              per_amount(other) * reading(responses_[other].readings, responses_[other].friction);
        }
      }
    }
    laws_.settle();
    for (int n = 0; n < laws_.size(); ++n) {
      if (laws_.yields(n)) {
        friction_ += static_cast<Real>(laws_.changes[n] * per_amount(n)) * responses_[n].friction;
      }
    }
  }

  /// Leaves any readings with the first member.
  void take(const Pass& pass) {
    team_.run([&](int member) {
      spaces_[member].readings.setZero();
      const Range share = team_.share(tables_[2].count, member);
      for (int mz = share.begin; mz < share.end; ++mz) {
        const auto next = [&](int axis) {
          return mz + 1 < share.end ? spectra_[axis].slab(mz + 1) : Rows<Real>{};
        };
        for (int axis = 0; axis < 3 && pass.forward; ++axis) {
          const Rows<Real> soon = pass.backward
                                      ? (axis < 2 ? spectra_[axis + 1].slab(mz) : Rows<Real>{})
                                  : axis < 2 ? spectra_[axis + 1].slab(mz)
                                             : next(0);
          transform_.transform_slab(spectra_[axis].slab(mz), axis, true, member, soon);
        }
        solve_slab(pass, mz, member);
        for (int axis = 0; axis < 3 && pass.backward; ++axis) {
          transform_.transform_slab(spectra_[axis].slab(mz), axis, false, member,
                                    !pass.forward || axis == 0 ? next(axis) : Rows<Real>{});
        }
        if (pass.pressure) {
          drop_mean(spectra_.back(), mz);
          transform_.transform_slab(spectra_.back().slab(mz), -1, false, member);
        }
      }
    });
    if (pass.slip != nullptr) {
      walls_.collect(*pass.slip);
      for (int member = 1; member < team_.size(); ++member) {
        spaces_[0].readings += spaces_[member].readings;
      }
    }
  }

  void solve_slab(const Pass& pass, int mz, int member) {
    Space& space = spaces_[member];
    const auto spare = [&](int number) { return Rows<Real>{&space.rows[number * row_], 0}; };
    std::array<Rows<Real>, 3> force;
    Slab<Real> slab{tables_, walls_.layout, ratio_, mz, {0, tables_[0].count}};
    for (const int axis : axes) {
      slab.force[axis] = force[axis] = pass.unforced ? spare(axis) : spectra_[axis].slab(mz);
      slab.velocity[axis] = pass.backward ? force[axis] : spare(3 + axis);
    }
    const bool sourced = pass.inflows || laws_.ports() > 0;
    slab.source = sourced ? spare(6) : Rows<Real>{};
    slab.pressure = pass.pressure       ? spectra_.back().slab(mz)
                    : laws_.ports() > 0 ? spare(7)
                                        : Rows<Real>{};
    slab.friction = pass.friction ? friction_.data() : nullptr;
    if (pass.slip != nullptr && walls_.any()) {
      slab.slip = pass.slip->data();
      slab.slip_z = walls_.slip_z(*pass.slip, member);
    }
    if (!sourced && laws_.size() == 0) {
      transform_.loops.solve(slab);
      return;
    }
    for (int mx = 0; mx < tables_[0].count; ++mx) {
      const auto row = [&](const auto& rows) { return Aligned<Real>::Map(rows[mx], row_); };
      if (pass.unforced) {
        space.rows.head(3 * row_).setZero();
      }
      if (sourced) {
        set_source(pass, mx, mz, row(spare(6)), {row(force[0]), row(force[1]), row(force[2])});
      }
      const auto for_each_edge = [&](const auto& visit) {
        for (int n = laws_.ports(); const auto& [axis, factors] : edge_loads_) {
          if (const Real factor = factors[0][mx] * factors[2][mz]; factor != 0) {
            visit(n, axis, factor * factors[1]);
          }
          ++n;
        }
      };
      for_each_edge([&](int n, int axis, const auto& load) {
        row(force[axis]) += static_cast<Real>(loads_[n]) * load;
      });
      slab.along_x = {mx, mx + 1};
      transform_.loops.solve(slab);
      if (pass.slip != nullptr) {
        for_each_edge([&](int n, int axis, const auto& load) {
          space.readings[n] += (load * row(slab.velocity[axis])).sum();
        });
        for (int n = 0; n < laws_.ports(); ++n) {
          space.readings[n] += (row(footprints_[n].slab(mz)) * row(slab.pressure)).sum();
        }
      }
    }
  }

  /// A velocity edge's flow is a source in the cells beside it. Through viscosity it also pulls on
  /// the first free faces, by that source's gradient.
  void set_source(const Pass& pass, int mx, int mz, Eigen::Map<Aligned<Real>> source,
                  std::array<Eigen::Map<Aligned<Real>>, 3> force) const {
    const auto& [x, y, z] = tables_;
    const LayerLayout& layout = walls_.layout;
    source.setZero();
    for (int channel = 0; channel < y.channels && pass.inflows; ++channel) {
      const int first = channel == 0 ? 0 : y.second;
      const int count = (channel == 0 ? y.second : y.padded) - first;
      source.segment(first, count) =
          walls_.sources[layout.at(1, channel, 0, mz) + mx] * y.weights.segment(first, count);
    }
    if (y.channels > 0 && pass.inflows && pass.lifts) {
      force[1] += y.wavenumbers * source;
    }
    for (const auto& [axis, slot, other] : {std::array{0, mx, mz}, std::array{2, mz, mx}}) {
      if (const AxisTables<Real>& own = tables_[axis]; own.channels > 0 && pass.inflows) {
        const auto layer =
            walls_.sources.segment(layout.at(axis, own.channel(slot), 0, other), row_);
        source += own.weights[slot] * layer;
        if (pass.lifts) {
          force[axis] += own.wavenumbers[slot] * own.weights[slot] * layer;
        }
      }
    }
    for (int n = 0; n < laws_.ports(); ++n) {
      source +=
          static_cast<Real>(loads_[n]) * Aligned<Real>::Map(footprints_[n].slab(mz)[mx], row_);
    }
  }

  Grid grid_;
  Team& team_;
  BoxTransform<Real> transform_;
  const std::array<AxisTables<Real>, 3>& tables_ = transform_.tables;
  int row_ = tables_[1].padded;
  WallLayers<Real> walls_;
  OpeningLaws laws_;
  std::array<Spectrum<Real>, 4> spectra_;  ///< Of each component, and of the pressure.
  std::vector<Spectrum<Real>> footprints_;
  std::vector<double> port_integrals_;
  std::vector<EdgeLoad> edge_loads_;
  Real ratio_ = NAN;  ///< Of inertia to viscosity.
  std::vector<Response> responses_;
  std::vector<Space> spaces_;  ///< For each member.
  Eigen::VectorXd loads_ = Eigen::VectorXd::Zero(laws_.size());
  Aligned<Real> slip_ = walls_.zeros();
  Aligned<Real> friction_ = walls_.zeros();
};

}  // namespace

std::unique_ptr<FluidSolver> tuned_projection(Model& model) {
  return in_precision(model.grid.precision, [&]<class Real>(Real) -> std::unique_ptr<FluidSolver> {
    return std::make_unique<TunedProjection<Real>>(model);
  });
}

}  // namespace chyle
