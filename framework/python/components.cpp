#include "python/components.hpp"

#include <chyle/scalar.hpp>
#include <chyle/structure.hpp>
#include <chyle/subnormals.hpp>
#include <set>

namespace chyle::python {
namespace {

using Adapt = std::function<py::object(const py::object&)>;

/// What all kinds share. The kernel makes and destroys one with the interpreter's lock held.
template <class Interface>
class Hosted : public Interface {
public:
  Hosted(Setup& setup, const Adapt& adapt) : model_(setup.model()) {
    window_->key = setup.key();
    const auto shut = [](Window* window) { window->setup = nullptr; };
    const std::unique_ptr<Window, decltype(shut)> making(window_.get(), shut);
    window_->setup = &setup;
    call([&] {
      adapter_ = adapt(py::cast(window_));
      methods_ = adapter_.attr("methods").template cast<std::set<std::string, std::less<>>>();
    });
  }

  void evolve(double length) override {
    if (has("evolve")) {
      call([&] { adapter_.attr("evolve")(length); });
    }
  }

protected:
  /// Whether the plugin has its own method of this name.
  [[nodiscard]] bool has(std::string_view method) const { return methods_.contains(method); }

  template <class Work>
  void call(const Work& work) const {
    const py::gil_scoped_acquire lock;
    [[maybe_unused]] const FlushSubnormals as_numpy_expects(false);
    const Window::Showing showing(*window_, &model_);
    translating(window_->key, std::cref(work));
  }

  Model& model_;
  py::object adapter_;

private:
  std::shared_ptr<Window> window_ = std::make_shared<Window>();
  std::set<std::string, std::less<>> methods_;
};

class HostedLaw final : public Hosted<ForceLaw> {
public:
  HostedLaw(Setup& setup, const Adapt& adapt) : Hosted(setup, adapt) {
    call([&] {
      std::tie(internal_, constant_) = adapter_.attr("traits")().cast<std::pair<bool, bool>>();
    });
  }

  void add_forces(const Configuration& now, Vectors& forces) const override {
    call([&] {
      const Array added(ask("forces", now));
      require_shape(added.shape(), {forces.cols(), 2});
      forces += Eigen::Map<const Eigen::Matrix2Xd>(added.data(), 2, forces.cols());
    });
  }

  [[nodiscard]] std::optional<double> energy(const Configuration& now) const override {
    std::optional<double> joules;
    if (has("energy")) {
      call([&] { joules = ask("energy", now).cast<std::optional<double>>(); });
    }
    return joules;
  }

  bool add_stiffness(const Configuration& now, std::vector<Stiffness>& matrix) const override {
    if (!has("stiffness_blocks")) {
      return false;
    }
    call([&] {
      const auto [on, by, blocks] =
          ask("stiffness", now).cast<std::tuple<ArrayOf<int>, ArrayOf<int>, Array>>();
      require_shape(on.shape(), {-1});
      require_shape(by.shape(), {on.size()});
      require_shape(blocks.shape(), {on.size(), 2, 2});
      using Block = Eigen::Matrix<double, 2, 2, Eigen::RowMajor>;
      for (py::ssize_t n = 0; n < on.size(); ++n) {
        const auto [low, high] = std::minmax(on.data()[n], by.data()[n]);
        if (low < 0 || high >= model_.points.size()) {
          throw py::value_error("stiffness_blocks() names a point that the model does not have.");
        }
        matrix.emplace_back(on.data()[n], by.data()[n], Block::Map(blocks.data() + 4 * n));
      }
    });
    return true;
  }

  [[nodiscard]] bool has_constant_stiffness() const override { return constant_; }
  [[nodiscard]] bool is_internal() const override { return internal_; }

private:
  [[nodiscard]] py::object ask(const char* method, const Configuration& now) const {
    return adapter_.attr(method)(array_of(now.position), array_of(now.velocity), now.time);
  }

  bool internal_ = false;
  bool constant_ = false;
};

class HostedSource final : public Hosted<Source> {
public:
  using Hosted::Hosted;

  [[nodiscard]] std::optional<Port> port() const override {
    std::optional<Port> port;
    if (!has("port")) {
      return port;
    }
    call([&] {
      const auto [mouth, drain, conductance] =
          adapter_.attr("port")(model_.grid.has(Edge::pressure))
              .cast<std::tuple<Array, Array, double>>();
      port = {centres_of(mouth), centres_of(drain), conductance};
    });
    return port;
  }

  [[nodiscard]] double supply(double time) const override {
    double flow = 0;
    call([&] { flow = adapter_.attr("supply")(time).cast<double>(); });
    return flow;
  }

  void add_momentum(double time, const VectorField& velocity, VectorField& force) const override {
    if (!has("add_momentum")) {
      return;
    }
    call([&] {
      const auto added = adapter_.attr("momentum")(time, array_of(velocity.x), array_of(velocity.y))
                             .cast<std::array<Array, 2>>();
      for (const int axis : {0, 1}) {
        require_shape(added[axis].shape(), shape_of(model_.grid, faces_across(axis)));
      }
      for_each_free_face(model_.grid,
                         [&](int axis, int i, int j) { force[axis].add(i, j, added[axis](j, i)); });
    });
  }

  void add_exchange(const Scalar& scalar, double time, Exchange& exchange) const override {
    if (!has("add_exchange")) {
      return;
    }
    call([&] {
      const auto added =
          adapter_.attr("exchange")(scalar.name(), time).cast<std::array<Array, 2>>();
      const Field supplies = centres_of(added[0]);
      const Field rates = centres_of(added[1]);
      for_each_cell(model_.grid, [&](int i, int j) {
        if (supplies(i, j) != 0 || rates(i, j) != 0) {
          exchange.add({i, j, supplies(i, j), rates(i, j)});
        }
      });
    });
  }

private:
  [[nodiscard]] Field centres_of(const Array& array) const {
    require_shape(array.shape(), shape_of(model_.grid, Location::centre));
    Field field(model_.grid.with(Precision::full), Location::centre);
    for_each_cell(model_.grid, [&](int i, int j) { field.set(i, j, array(j, i)); });
    field.fill_ghosts();
    return field;
  }
};

class HostedSchedule final : public Hosted<Schedule> {
public:
  HostedSchedule(Setup& setup, const Adapt& adapt) : Hosted(setup, adapt) {
    call([&] { period_ = adapter_.attr("period")().cast<double>(); });
  }

  void activity(double time, std::span<double> units) const override {
    call([&] {
      const Array given(adapter_.attr("activity")(time, units.size()));
      require_shape(given.shape(), {std::ssize(units)});
      std::copy_n(given.data(), units.size(), units.begin());
    });
  }

  [[nodiscard]] double period() const override { return period_; }

private:
  double period_ = 0;
};

class HostedStructure final : public Hosted<Structure> {
public:
  using Hosted::Hosted;

  /// From a Layout of _points.py, which has checked its indices and counts them from its own first.
  void lay_out(Layout& layout) const override {
    call([&] {
      using Parts = std::vector<std::vector<int>>;
      const py::object drawn = adapter_.attr("lay_out")();
      const int first = layout.points().size();
      const auto shifted = [&](auto indices) {
        std::ranges::for_each(indices, [&](int& k) { k += first; });
        return indices;
      };
      for (const auto& [x, y, length] :
           drawn.attr("_points").cast<std::vector<std::array<double, 3>>>()) {
        layout.add_point({x, y}, length);
      }
      using Drawn = std::tuple<std::vector<int>, double, bool, double, double>;
      for (const auto& [points, spacing, closed, x, y] :
           drawn.attr("_curves").cast<std::vector<Drawn>>()) {
        layout.add_curve({shifted(points), spacing, closed, {x, y}});
      }
      for (const Triangle& corners : drawn.attr("_triangles").cast<std::vector<Triangle>>()) {
        layout.add_triangle(shifted(corners));
      }
      for (const auto& part : drawn.attr("_parts").cast<Parts>()) {
        layout.add_part(shifted(part));
      }
      for (auto& [name, parts] : drawn.attr("_regions").cast<std::map<std::string, Parts>>()) {
        std::ranges::transform(parts, parts.begin(), shifted);
        layout.name_region(name, parts);
      }
      for (const auto& [name, places] :
           drawn.attr("_landmarks").cast<std::map<std::string, Array>>()) {
        layout.name_landmarks(name, places_of(places));
      }
    });
  }
};

class HostedDiagnostic final : public Hosted<Diagnostic> {
public:
  HostedDiagnostic(Setup& setup, const Adapt& adapt)
      : Hosted(setup, adapt), notation_(setup.notation()) {
    call([&] {
      using Columns = std::vector<std::pair<std::string, std::string>>;
      for (const auto& [name, unit] : adapter_.attr("columns").cast<Columns>()) {
        require_unit(name, unit);
        setup.output().columns.push_back({name, unit});
      }
    });
  }

  void sample(Sample& sample) override {
    call([&] {
      const Array row(adapter_.attr("sample")());
      require_shape(row.shape(), {std::ssize(sample.row)});
      std::copy_n(row.data(), sample.row.size(), sample.row.begin());
    });
  }

  void conclude(Results& results) const override {
    call([&] {
      using Entry = std::tuple<std::string, Array, std::string, std::string, bool>;
      for (const auto& [name, value, unit, label, headline] :
           adapter_.attr("conclude")().cast<std::vector<Entry>>()) {
        require_unit(name, unit);
        const int columns = value.shape().size() == 2 ? static_cast<int>(value.shape()[1]) : 0;
        Result& result =
            value.shape().empty()
                ? results.add(name, *value.data(), unit, label)
                : results.add(name, std::span(value.data(), value.size()), unit, label, columns);
        result.headline = headline;
      }
    });
  }

private:
  void require_unit(const std::string& name, const std::string& unit) const {
    try {
      std::ignore = notation_.size_of(unit);
    } catch (const InputError& error) {
      throw py::value_error("'" + unit + "' cannot be the unit of " + name + ". " + error.what());
    }
  }

  const Notation& notation_;
};

}  // namespace

void translating(const std::string& culprit, const std::function<void()>& work) {
  try {
    work();
  } catch (const py::error_already_set& error) {
    const py::module_ errors = py::module_::import("chyle._errors");
    const auto text =
        errors.attr("describe")(culprit, error.value(), error.trace() ? error.trace() : py::none())
            .cast<std::string>();
    if (error.matches(errors.attr("InputError"))) {
      throw InputError(text);
    }
    throw std::runtime_error(text);
  } catch (const py::builtin_exception& error) {
    throw std::runtime_error(culprit + " gave what Chyle cannot use. " + error.what());
  }
}

std::unique_ptr<Component> make_component(Kind kind, Setup& setup, const Adapt& adapt) {
  switch (kind) {
    case Kind::structure:
      return std::make_unique<HostedStructure>(setup, adapt);
    case Kind::schedule:
      return std::make_unique<HostedSchedule>(setup, adapt);
    case Kind::force:
      return std::make_unique<HostedLaw>(setup, adapt);
    case Kind::source:
      return std::make_unique<HostedSource>(setup, adapt);
    default:
      return std::make_unique<HostedDiagnostic>(setup, adapt);
  }
}

}  // namespace chyle::python
