#pragma once

#include <chyle/model.hpp>
#include <chyle/settings.hpp>
#include <chyle/value.hpp>

namespace CHYLE_SPACE {

/// Fills the variables of `schema` from a table of the config, or throws an InputError.
/// `key` is the table's own, for messages. Names are looked up in `model`, if there is one.
void read_settings(const Schema& schema, const SettingsTree& table, const std::string& key,
                   const Notation& notation, Model* model);

/// What a component's constructor is given. It is gone afterwards; what it refers to lasts.
class Setup {
public:
  /// `shared` holds the keys of the same table that the kernel reads itself.
  Setup(Model& model, std::string name, std::string key, const SettingsTree& table,
        const Notation& notation, Schema shared = {});

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] Model& model() const { return model_; }
  [[nodiscard]] const Grid& grid() const { return model_.grid; }
  [[nodiscard]] const Fluid& fluid() const { return model_.fluid; }
  [[nodiscard]] const Points& points() const { return model_.points; }
  [[nodiscard]] State& state() const { return model_.state; }
  [[nodiscard]] const Notation& notation() const { return notation_; }
  [[nodiscard]] Team& team() const { return model_.team; }

  /// The component's table as it was written, for what a Schema cannot say.
  [[nodiscard]] const SettingsTree& table() const { return table_; }
  [[nodiscard]] bool has(const std::string& setting) const;

  /// State of the component's own, which is saved, resumed and rolled back with all the rest.
  /// T is one of State::Array. A std::vector may grow, but not within a step.
  template <class T>
  [[nodiscard]] T& keep(const std::string& name, T initial) const {
    return model_.state.keep(key_ + "." + name, std::move(initial));
  }

  /// The same, for `count` numbers that start at zero.
  [[nodiscard]] std::vector<double>& keep_numbers(const std::string& name, int count = 0) const {
    return keep(name, std::vector<double>(count));
  }

  /// Has State::pressure brought up to date at least this often, in seconds.
  void need_pressure(double every) const { model_.pressure_intervals.push_back(every); }

  /// Where a diagnostic declares its columns and plots.
  [[nodiscard]] Output& output() { return output_; }

  /// Throws an InputError at the setting's place: "<key>.<setting> <complaint>".
  [[noreturn]] void reject(const std::string& setting, const std::string& complaint) const;

  /// Raises a warning before the run. Its place is this component's key, unless it names one.
  /// To warn during the run, keep state() and call State::warn().
  void warn(Warning warning) const;

  /// The registry calls this, before it makes the component.
  void read(const std::function<void(Schema&)>& declare);

  /// The files that settings named, by the setting's name.
  [[nodiscard]] std::map<std::string, std::filesystem::path> files() const { return files_; }

private:
  Model& model_;
  std::string name_;
  std::string key_;
  const SettingsTree& table_;
  const Notation& notation_;
  Schema shared_;
  Output output_;
  std::map<std::string, std::filesystem::path> files_;
};

/// A list that must have a number for each of `count` parts. If the config leaves it out, each is
/// `usual`.
[[nodiscard]] std::vector<double> one_for_each_unit(const Setup& setup, const std::string& setting,
                                                    std::vector<double> given, std::size_t count,
                                                    double usual = 1);

}  // namespace CHYLE_SPACE
