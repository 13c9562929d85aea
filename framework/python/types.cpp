#include "python/types.hpp"

#include <pybind11/stl/filesystem.h>

#include <boost/property_tree/ptree.hpp>

#include "python/components.hpp"

namespace chyle::python {
namespace {

/// In the order of FORMS in _settings.py.
using Slot = std::variant<bool, int, double, std::string, std::filesystem::path, Vector, Places,
                          std::vector<double>, Formula, Region, const Schedule*>;

/// Each row holds the formula's three variables.
Array values_of(const Formula& formula, const Array& rows) {
  require_shape(rows.shape(), {-1, 3});
  auto values = Array::with_shape({rows.shape()[0]});
  for (py::ssize_t n = 0; n < values.size(); ++n) {
    values.mutable_data()[n] = formula(rows(n, 0), rows(n, 1), rows(n, 2));
  }
  return values;
}

/// The variables of a class's settings.
class Slots {
public:
  explicit Slots(py::object offer) : offer_(std::move(offer)) {}

  void declare(Schema& schema) {
    const std::array<Slot, std::variant_size_v<Slot>> blanks{false,
                                                             0,
                                                             0.0,
                                                             std::string(),
                                                             std::filesystem::path(),
                                                             Vector(Vector::Zero()),
                                                             Places(),
                                                             std::vector<double>(),
                                                             Formula(),
                                                             Region(),
                                                             static_cast<const Schedule*>(nullptr)};
    for (const auto& [name, declared] : py::dict(offer_.attr("settings"))) {
      const auto trait = [&, &declared = declared](const char* key) { return declared.attr(key); };
      const auto key = name.cast<std::string>();
      Slot& slot = slots_[key] = blanks.at(trait("form").cast<std::size_t>());
      const py::object usual = trait("usual");
      Setting& setting = std::visit(
          [&]<class T>(T& target) -> Setting& {
            if constexpr (std::is_arithmetic_v<T> || std::is_same_v<T, std::string>) {
              target = usual.is_none() ? target : usual.cast<T>();
            }
            return schema.add(key, target, trait("unit").cast<std::string>(),
                              trait("help").cast<std::string>());
          },
          slot);
      setting.required = trait("required").cast<bool>();
      std::tie(setting.lowest, setting.highest, setting.excludes_lowest) =
          trait("limits").cast<std::tuple<double, double, bool>>();
      setting.choices = trait("one_of").cast<std::vector<std::string>>();
      setting.variables = trait("of").cast<std::vector<std::string>>();
    }
  }

  /// Those that the config gives. A schedule goes by its name.
  [[nodiscard]] py::dict values(const Setup& setup) const {
    py::dict values;
    for (const auto& entry : slots_) {
      if (!setup.has(entry.first)) {
        continue;
      }
      values[entry.first.c_str()] = std::visit(
          [&]<class T>(const T& value) -> py::object {
            if constexpr (std::is_same_v<T, Vector>) {
              return array_of(std::vector{value.x(), value.y()}).object();
            } else if constexpr (std::is_same_v<T, Places> ||
                                 std::is_same_v<T, std::vector<double>>) {
              return array_of(value).object();
            } else if constexpr (std::is_same_v<T, Formula>) {
              return py::cpp_function(
                  [value](const Array& rows) { return values_of(value, rows); });
            } else if constexpr (std::is_same_v<T, Region>) {
              return dict_of(value, setup.points());
            } else if constexpr (std::is_pointer_v<T>) {
              return py::str(
                  std::get<std::string>(setup.table().get_child(entry.first).data().data));
            } else {
              return py::cast(value);
            }
          },
          entry.second);
    }
    return values;
  }

private:
  py::object offer_;
  std::map<std::string, Slot> slots_;
};

}  // namespace

Type type_of(const py::handle& offer) {
  const auto kept = py::reinterpret_borrow<py::object>(offer);
  Type type{Kind::diagnostic, offer.attr("name").cast<std::string>(),
            offer.attr("summary").cast<std::string>()};
  for (const Kind kind : {Kind::structure, Kind::schedule, Kind::force, Kind::source}) {
    type.kind = name_of(kind) == offer.attr("kind").cast<std::string>() ? kind : type.kind;
  }
  type.supports.open_edges = true;  // a source's arrays have the faces on the edges too
  type.supports.axisymmetric = offer.attr("axisymmetric").cast<bool>();
  type.describe = [kept](const std::function<void(const Schema&)>& visit) {
    Slots slots(kept);
    Schema schema;
    slots.declare(schema);
    visit(schema);
  };
  type.create = [kept, kind = type.kind](Setup& setup) {
    Slots slots(kept);
    setup.read([&](Schema& schema) { translating(setup.key(), [&] { slots.declare(schema); }); });
    return make_component(kind, setup, [&](const py::object& window) {
      return kept.attr("adapt")(slots.values(setup), window);
    });
  };
  return type;
}

void load_script(const std::filesystem::path& script, Registry& registry) {
  try {
    translating(script.string(), [&] {
      for (const py::handle offer : py::module_::import("chyle._hosting").attr("load")(script)) {
        registry.add(type_of(offer));
      }
    });
  } catch (const std::runtime_error& error) {
    throw InputError(error.what());
  }
}

}  // namespace chyle::python
