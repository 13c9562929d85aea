#include <dlfcn.h>
#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>
#include <chyle/testing/bench.hpp>
#include <set>

namespace CHYLE_SPACE::testing {
namespace {

namespace fs = std::filesystem;

/// Numbers are in SI units already. A function stands in the tree as its index, in a string.
class BareNotation final : public Notation {
public:
  Value value_of(const Input& input) {
    Value value{.origin = {"bench"}, .si = true};
    std::visit(
        [&]<class T>(const T& data) {
          if constexpr (std::is_same_v<T, Input::Function> || std::is_same_v<T, Formula>) {
            value.data = fmt::format("#{}", functions_.size());
            functions_.push_back(Formula{data});
          } else if constexpr (std::is_same_v<T, std::vector<Input>>) {
            auto& list = value.data.emplace<Value::List>();
            for (const Input& item : data) {
              list.push_back(value_of(item));
            }
          } else {
            value.data = data;
          }
        },
        input.data);
    return value;
  }

  [[nodiscard]] double quantity(const Value& value, const std::string& /*unit*/) const override {
    if (!std::holds_alternative<double>(value.data)) {
      throw InputError("needs a bare number, in SI units, on a bench.");
    }
    return std::get<double>(value.data);
  }

  [[nodiscard]] Formula formula(const Value& value, const std::string& unit,
                                const std::vector<std::string>& variables) const override {
    const auto* text = std::get_if<std::string>(&value.data);
    if (text != nullptr && text->starts_with('#')) {
      Formula formula = functions_.at(std::stoul(text->substr(1)));
      if (static_cast<bool>(formula.evaluate_four) != (variables.size() > 3)) {
        throw InputError(fmt::format("needs a function of {} numbers.",
                                     variables.size() > 3 ? "four" : "three"));
      }
      formula.used = variables;
      return formula;
    }
    return Formula::constant(quantity(value, unit));
  }

  [[nodiscard]] double size_of(const std::string& /*unit*/) const override { return 1; }

private:
  std::vector<Formula> functions_;
};

fs::path own_folder() {
  Dl_info library{};
  dladdr(reinterpret_cast<void*>(&own_folder), &library);
  return fs::canonical(library.dli_fname).parent_path();
}

/// Never closed, since components outlive the call.
void* open(const fs::path& library) {
  void* handle = dlopen(fs::absolute(library).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) {
    throw std::runtime_error(dlerror());
  }
  return handle;
}

}  // namespace

Grid unit_square(int cells) {
  return std::apply(
      [=](auto... axis) {
        return Grid{(static_cast<void>(axis), Axis{cells, 1.0 / cells})...};
      },
      axes);
}

Bench::Bench(const Grid& grid, const Fluid& fluid, int threads) : model(grid, fluid, threads) {
  load_folder(fs::canonical("/proc/self/exe").parent_path());
  load_folder(own_folder() / "chyle/plugins");
}

void Bench::load_folder(const fs::path& folder) {
  std::error_code ignored;
  for (const fs::path& file : std::set<fs::path>(fs::directory_iterator(folder, ignored), {})) {
    if (file.extension() == ".so" && (file.stem().extension() == ".3d") == (dimensions > 2) &&
        dlsym(open(file), "chyle_descriptor") != nullptr) {
      load(file);
    }
  }
}

void Bench::load(const fs::path& library) {
  void* handle = open(library);
  const auto* descriptor = static_cast<const ChyleDescriptor*>(dlsym(handle, "chyle_descriptor"));
  if (descriptor == nullptr || descriptor->abi_version != CHYLE_ABI_VERSION ||
      std::string_view(descriptor->compiler_abi) != CHYLE_COMPILER_ABI CHYLE_SPACE_ABI) {
    throw std::runtime_error(library.string() + " is no plugin for this SDK. Rebuild it.");
  }
  loaded_.supports = {};
  reinterpret_cast<void (*)(Registry&)>(dlsym(handle, "chyle_register"))(loaded_);
}

const Type& Bench::find(const std::string& name) const {
  std::vector<std::string> names;
  for (const Registry* types : {&registry, &loaded_}) {
    for (const Type& type : types->types()) {
      if (type.name == name || type.former_name == name) {
        return type;
      }
      names.push_back(type.name);
    }
  }
  throw InputError(fmt::format("The bench has no type '{}'.{}", name, suggestion(name, names)));
}

Member& Bench::add(const std::string& type, std::initializer_list<Entry> settings,
                   const std::string& name) {
  const Type& found = find(type);
  for (const auto& [kind, usual] :
       {std::pair(Kind::coupling, "cosine"), {Kind::fluid, "fft_projection"}}) {
    const bool needed = kind == Kind::fluid ? found.kind == Kind::stepper : found.kind > kind;
    if (needed && model.all(kind).empty()) {
      add(usual);
    }
  }
  // A Deferred setting may be read after this call.
  auto& notation =
      static_cast<BareNotation&>(*notations_.emplace_back(std::make_unique<BareNotation>()));
  SettingsTree table(Value{.origin = {"bench"}});
  for (const auto& [key, value] : settings) {
    table.push_back({key, SettingsTree(notation.value_of(value))});
  }
  const std::string& own = name.empty() ? type : name;
  Setup setup(model, own, fmt::format("{}.{}", name_of(found.kind), own), table, notation);
  return model.add(found, setup);
}

Member& Bench::add_ring() {
  const Grid& grid = model.grid;
  const Vector semi_axes = grid.size().minCoeff() * (0.3 * Vector::UnitX() + 0.2 * Vector::UnitY());
  return add("ellipse", {{"centre", grid.middle()}, {"semi_axes", semi_axes}}, "ring");
}

Faults Bench::check(const std::string& type, std::initializer_list<Entry> settings) {
  return testing::check(model, add(type, settings));
}

}  // namespace CHYLE_SPACE::testing
