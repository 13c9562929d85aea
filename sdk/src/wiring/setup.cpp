#include <boost/property_tree/ptree.hpp>
#include <chyle/setup.hpp>

namespace CHYLE_SPACE {

Setup::Setup(Model& model, std::string name, std::string key, const SettingsTree& table,
             const Notation& notation, Schema shared)
    : model_(model),
      name_(std::move(name)),
      key_(std::move(key)),
      table_(table),
      notation_(notation),
      shared_(std::move(shared)) {}

bool Setup::has(const std::string& setting) const { return table_.count(setting) > 0; }

void Setup::reject(const std::string& setting, const std::string& complaint) const {
  const SettingsTree& node = has(setting) ? table_.find(setting)->second : table_;
  throw InputError(node.data().origin, key_ + "." + setting + " " + complaint);
}

void Setup::warn(Warning warning) const {
  if (warning.place.empty()) {
    warning.place = key_;
  }
  model_.state.warn(std::move(warning));
}

void Setup::read(const std::function<void(Schema&)>& declare) {
  Schema schema = shared_;
  declare(schema);
  read_settings(schema, table_, key_, notation_, &model_);
  for (const Setting& setting : schema.settings()) {
    const auto* path = std::get_if<std::filesystem::path*>(&setting.target);
    if (path != nullptr && has(setting.name)) {
      files_[setting.name] = **path;
    }
  }
}

std::vector<double> one_for_each_unit(const Setup& setup, const std::string& setting,
                                      std::vector<double> given, std::size_t count, double usual) {
  if (setup.has(setting) && given.size() != count) {
    setup.reject(setting, "needs " + std::to_string(count) + " values, one for each, but has " +
                              std::to_string(given.size()) + ".");
  }
  given.resize(count, usual);
  return given;
}

}  // namespace CHYLE_SPACE
