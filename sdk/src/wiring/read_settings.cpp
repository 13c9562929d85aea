#include <fmt/format.h>

#include <boost/property_tree/ptree.hpp>
#include <cctype>
#include <chyle/paths.hpp>
#include <chyle/scalar.hpp>
#include <chyle/sites.hpp>
#include <set>

namespace CHYLE_SPACE {
namespace {

constexpr const char* coordinates = dimensions == 2 ? "x, y" : "x, y, z";

std::string shown(const Value& value) {
  return std::visit(
      []<class T>(const T& data) -> std::string {
        if constexpr (std::is_same_v<T, std::monostate>) {
          return "a table";
        } else if constexpr (std::is_same_v<T, Value::List>) {
          return fmt::format("a list of {}", data.size());
        } else if constexpr (std::is_same_v<T, std::string>) {
          return fmt::format("\"{}\"", data);
        } else {
          return fmt::format("{}", data);
        }
      },
      value.data);
}

bool is_name(const Value& value) {
  const auto* text = std::get_if<std::string>(&value.data);
  return text != nullptr && !text->empty() &&
         (std::isalpha(static_cast<unsigned char>(text->front())) != 0 || text->front() == '_');
}

/// Reads one setting's value to each type of variable.
class SettingReader {
public:
  SettingReader(const Setting& setting, std::string key, const Notation& notation, Model* model)
      : setting_(setting), key_(std::move(key)), notation_(notation), model_(model) {}

  void read(const Value& value, bool& target) const {
    target = expect<bool>(value, "true or false");
  }

  void read(const Value& value, double& target) const {
    const auto* text = std::get_if<std::string>(&value.data);
    if (text != nullptr && std::ranges::count(setting_.choices, *text) > 0) {
      target = std::numeric_limits<double>::quiet_NaN();
      return;
    }
    if (!setting_.choices.empty() && is_name(value)) {
      fail(value, fmt::format("needs a number, and cannot be {}.{}", shown(value),
                              suggestion(*text, setting_.choices)));
    }
    target = located(value, [&] { return notation_.quantity(value, setting_.unit); });
    require_in_range(value, target);
  }

  void read(const Value& value, int& target) const {
    const double number = located(value, [&] { return notation_.quantity(value, ""); });
    if (number != std::round(number)) {
      fail(value, fmt::format("needs a whole number, but is {}.", shown(value)));
    }
    require_in_range(value, number);
    if (std::abs(number) > std::numeric_limits<int>::max()) {
      fail(value, fmt::format("is past the limit of {}.", std::numeric_limits<int>::max()));
    }
    target = static_cast<int>(number);
  }

  void read(const Value& value, std::string& target) const {
    target = expect<std::string>(value, "text in quotes");
    if (!setting_.choices.empty() && std::ranges::count(setting_.choices, target) == 0) {
      fail(value, fmt::format("cannot be '{}'.{}", target, suggestion(target, setting_.choices)));
    }
  }

  void read(const Value& value, std::filesystem::path& target) const {
    target = typed_path(expect<std::string>(value, "a path in quotes"), value.folder);
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(target, ignored)) {
      fail(value, fmt::format("names {}, but there is no such file.", target.string()));
    }
  }

  void read(const Value& value, Vector& target) const {
    if (is_name(value) && setting_.unit == "m" && model_ != nullptr) {
      Places places;
      read(value, places);
      if (places.size() != 1) {
        fail(value, fmt::format("needs one place, but {} has {}. Pick one with [0].", shown(value),
                                places.size()));
      }
      target = places.front();
      return;
    }
    const auto& list = components(value);
    for (const int axis : axes) {
      read(list[axis], target[axis]);
    }
  }

  void read(const Value& value, Places& target) const {
    const auto* list = std::get_if<Value::List>(&value.data);
    const bool one_pair = list != nullptr && !list->empty() && !is_name(list->front()) &&
                          !std::holds_alternative<Value::List>(list->front().data);
    target.clear();
    for (const Value& item : one_pair ? Value::List{value} : items(value)) {
      if (is_name(item)) {
        const Places named = located(
            item, [&] { return model_->points.landmarks(std::get<std::string>(item.data)); });
        target.insert(target.end(), named.begin(), named.end());
      } else {
        read(item, target.emplace_back());
      }
    }
  }

  template <class T>
  void read(const Value& value, std::vector<T>& target) const {
    target.clear();
    for (const Value& item : items(value)) {
      read(item, target.emplace_back());
    }
  }

  void read(const Value& value, Formula& target) const {
    target =
        located(value, [&] { return notation_.formula(value, setting_.unit, setting_.variables); });
    if (target.used.empty()) {
      require_in_range(value, target(0));
    }
  }

  void read(const Value& value, VectorFormula& target) const {
    const auto& list = components(value);
    for (const int axis : axes) {
      read(list[axis], target[axis]);
    }
  }

  void read(const Value& value, Region& target) const {
    target = {};
    for (const Value& item : items(value)) {
      const auto& name = expect<std::string>(item, "the name of a region");
      join(target, located(item, [&] { return model_->points.region(name); }), item);
    }
    if (target.name.empty()) {
      fail(value, "needs the name of a region, but is an empty list.");
    }
    if ((key_.starts_with("force.") || key_.starts_with("source.")) &&
        !model_->points.symmetric(target)) {
      fail(value, "is not symmetric about the midline. " + model_->grid.symmetry_advice());
    }
  }

  void read(const Value& value, const Schedule*& target) const {
    const auto& name = expect<std::string>(value, "the name of a schedule");
    target = located(value, [&] { return &model_->find(Kind::schedule, name).as<Schedule>(); });
  }

  void read(const Value& value, const Scalar*& target) const {
    const auto& name = expect<std::string>(value, "the name of a scalar");
    std::vector<std::string> names;
    for (const Scalar* scalar : model_->scalars) {
      target = scalar;
      if (names.emplace_back(scalar->name()) == name) {
        return;
      }
    }
    fail(value, fmt::format("names '{0}', but there is no [scalar.{0}].{1}", name,
                            names.empty() ? "" : suggestion(name, names)));
  }

  void read(const Value& value, Deferred& target) const { target = {value, key_, &notation_}; }

  void read(const Value& value, Sites& target) const {
    const auto* list = std::get_if<Value::List>(&value.data);
    const bool one_site = list != nullptr && !list->empty() && !is_name(list->back()) &&
                          !std::holds_alternative<Value::List>(list->back().data);
    target = {};
    for (const Value& item : one_site ? Value::List{value} : items(value)) {
      const Value::List words = items(item);
      Vector place = Vector::Zero();
      if (is_name(item)) {
        located(item, [&] { target.add_named(model_->points, std::get<std::string>(item.data)); });
      } else if (words.size() == 1 + dimensions && is_name(words[0])) {
        Region among;
        read(words[0], among);
        for (const int axis : axes) {
          read(words[1 + axis], place[axis]);
        }
        target.add_nearest(model_->points, among, place);
      } else if (words.size() == dimensions && !is_name(words[0])) {
        read(item, place);
        target.all.push_back({.place = place});
      } else {
        fail(item, fmt::format("needs a name, [{0}] or [name, {0}] for each point, but has {1}.",
                               coordinates, shown(item)));
      }
    }
  }

private:
  [[noreturn]] void fail(const Value& value, const std::string& complaint) const {
    throw InputError(value.origin, key_ + " " + complaint);
  }

  /// Gives the place and the key to an error that has neither.
  template <class Body>
  std::invoke_result_t<Body> located(const Value& value, Body body) const {
    try {
      return body();
    } catch (const InputError& error) {
      fail(value, error.what());
    }
  }

  template <class T>
  const T& expect(const Value& value, const char* wanted) const {
    if (!std::holds_alternative<T>(value.data)) {
      fail(value, fmt::format("needs {}, but is {}.", wanted, shown(value)));
    }
    return std::get<T>(value.data);
  }

  [[nodiscard]] const Value::List& components(const Value& value) const {
    const char* wanted = dimensions == 2 ? "two values, [x, y]" : "three values, [x, y, z]";
    const auto& list = expect<Value::List>(value, wanted);
    if (list.size() != dimensions) {
      const bool other = list.size() == 5 - dimensions && key_ != "domain.size";
      fail(value, fmt::format("needs {}, but has {}.{}", wanted, list.size(),
                              other ? " Those of domain.size set the dimension." : ""));
    }
    return list;
  }

  static Value::List items(const Value& value) {
    const auto* list = std::get_if<Value::List>(&value.data);
    return list != nullptr ? *list : Value::List{value};
  }

  void require_in_range(const Value& value, double number) const {
    const auto bound = [&](const char* relation, double limit) {
      // A ${...} may have been converted, and a bare angle is in radians.
      const bool bare = !setting_.unit.empty() && !std::holds_alternative<std::string>(value.data);
      const std::string given = bare ? fmt::format("{} {}", number, setting_.unit) : shown(value);
      const std::string advice = bare && value.si && setting_.unit == "rad"
                                     ? fmt::format(" For degrees, write \"{} deg\".", number)
                                     : "";
      fail(value, fmt::format("must be {} {:.10g}{}, but is {}.{}", relation, limit,
                              setting_.unit.empty() || limit == 0 ? "" : " " + setting_.unit, given,
                              advice));
    };
    if (setting_.excludes_lowest ? number <= setting_.lowest : number < setting_.lowest) {
      bound(setting_.excludes_lowest ? "more than" : "at least", setting_.lowest);
    }
    if (number > setting_.highest) {
      bound("at most", setting_.highest);
    }
  }

  void join(Region& whole, Region more, const Value& value) const {
    if (whole.name.empty()) {
      whole = std::move(more);
      return;
    }
    const std::set<int> listed(whole.begin(), whole.end());
    if (std::ranges::any_of(more.points, [&](int k) { return listed.contains(k); })) {
      fail(value, fmt::format("has points twice: {} overlaps {}.", more.name, whole.name));
    }
    whole.name += ", " + more.name;
    whole.points.insert(whole.points.end(), more.begin(), more.end());
    whole.curves.insert(whole.curves.end(), more.curves.begin(), more.curves.end());
    whole.triangles.insert(whole.triangles.end(), more.triangles.begin(), more.triangles.end());
    // Parts keep their numbers only among those of one region.
    const auto region_of = [](const std::string& name) { return name.substr(0, name.find('[')); };
    if (whole.whole_parts > 0 && more.whole_parts > 0 &&
        region_of(whole.name) == region_of(more.name)) {
      whole.part_numbers.push_back(more.part_numbers.front());
    } else {
      whole.part_numbers.clear();
      whole.whole_parts = 0;
    }
    whole.parts.insert(whole.parts.end(), more.parts.begin(), more.parts.end());
  }

  const Setting& setting_;
  std::string key_;
  const Notation& notation_;
  Model* model_;
};

}  // namespace

void read_settings(const Schema& schema, const SettingsTree& table, const std::string& key,
                   const Notation& notation, Model* model) {
  if (!std::holds_alternative<std::monostate>(table.data().data)) {
    throw InputError(table.data().origin, fmt::format("{0} must be a table, [{0}], but is {1}.",
                                                      key, shown(table.data())));
  }
  const auto names = names_of(schema.settings(), &Setting::name);
  for (const auto& [name, child] : table) {
    const bool older =
        !name.empty() && std::ranges::count(schema.settings(), name, &Setting::older_name) > 0;
    if (!older && std::ranges::count(names, name) == 0) {
      Origin origin = child.data().origin;
      origin.parameters.clear();
      throw InputError(
          origin, fmt::format("{} has no setting '{}'.{}", key, name, suggestion(name, names)));
    }
  }
  for (const Setting& setting : schema.settings()) {
    // With both names, the older one wins: it can only have been laid over a shipped config.
    const bool older = !setting.older_name.empty() && table.count(setting.older_name) > 0;
    const std::string& name = older ? setting.older_name : setting.name;
    const std::string full_key = key.empty() ? name : key + "." + name;
    if (const auto found = table.find(name); found != table.not_found()) {
      const SettingReader reader(setting, full_key, notation, model);
      std::visit([&](auto* target) { reader.read(found->second.data(), *target); }, setting.target);
    } else if (setting.required) {
      throw InputError(
          table.data().origin,
          fmt::format("{} is missing{}. {}", full_key,
                      setting.unit.empty() ? "" : " (" + setting.unit + ")", setting.help));
    }
  }
}

}  // namespace CHYLE_SPACE
