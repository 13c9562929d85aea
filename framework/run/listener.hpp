#pragma once

#include "store/findings.hpp"

namespace chyle {

/// Whoever started a run: it hears what happens, and may stop the run. By default it does neither.
class Listener {
public:
  virtual ~Listener() = default;

  /// Each warning that the config does not accept, once, as soon as its step stands.
  virtual void warn(const Finding& /*warning*/) {}

  /// Something amiss that puts no result in doubt, such as a library that is not a plugin.
  virtual void note(const std::string& /*text*/) {}

  /// After each stretch of steps, and once before the first. Times are in seconds.
  virtual void progress(double /*time*/, double /*end*/) {}

  /// Asked between steps. True gives up the stretch, and has complete() end with a checkpoint.
  [[nodiscard]] virtual bool interrupted() { return false; }
};

}  // namespace chyle
