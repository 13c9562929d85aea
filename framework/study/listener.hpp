#pragma once

#include <string>

namespace chyle {

/// Hears what a study has to say while it works. By default it ignores everything.
class StudyListener {
public:
  virtual ~StudyListener() = default;

  /// A sentence or two, such as which job was submitted, or why it waits.
  virtual void note(const std::string& /*text*/) {}
  /// A warning, the first time that its kind is seen. `run` is empty for the whole study's.
  virtual void warning(const std::string& /*code*/, const std::string& /*text*/,
                       const std::string& /*run*/) {}
  /// How many of some `things`, such as "runs", are done. It comes every second or so.
  virtual void progress(std::size_t /*done*/, std::size_t /*total*/, const char* /*things*/) {}
  /// No more progress will come for the same things.
  virtual void end_progress() {}
};

}  // namespace chyle
