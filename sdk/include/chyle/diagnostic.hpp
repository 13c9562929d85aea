#pragma once

#include <chyle/component.hpp>
#include <chyle/vectors.hpp>
#include <chyle/warning.hpp>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace CHYLE_SPACE {

// Diagnostics hand over SI numbers, with the unit in which people should see them.

struct Column {
  std::string name;
  std::string unit;
};

/// Some of a diagnostic's columns against another, or against time. They share a unit.
struct Plot {
  std::string title;
  std::string y_label;
  std::vector<std::string> y;
  std::string x_label = "Time";
  std::vector<std::string> x = {};  ///< Empty for time; else one column for each of `y`.

  enum class Style : std::uint8_t {
    lines,
    dots,
    map,     ///< Colours over place and time. `places` has each column's, in m.
    network  ///< `y` has a flow, a pressure and a diameter for each element, and `places` its ends.
  };
  Style style = Style::lines;
  std::vector<double> places = {};
};

/// Words that the report's animation shows beside a place.
struct Label {
  std::string text;
  Vector at;          ///< m
  bool above = true;  ///< Or else below.
};

/// What a diagnostic will write. Its constructor fills this in, through Setup::output().
struct Output {
  std::vector<Column> columns;  ///< Of its CSV file, after the time. None means no file.
  std::vector<Plot> plots;      ///< With none, the report plots the columns unit by unit.
  double file_bytes = 0;        ///< About what each sample writes to files of its own.
  /// Each is handed every row, as it is written. Later diagnostics add themselves.
  std::vector<std::function<void(std::span<const double>)>> listeners;
  bool may_stop = false;  ///< Whether it may finish the run before time.end.
  std::vector<Label> labels;

  /// Readings are rows taken after steps, whatever the output times, and never written.
  struct Readings {
    bool offered = false;        ///< Whether Diagnostic::read() takes any.
    bool wanted = false;         ///< By its own results, or by a listener.
    bool need_pressure = false;  ///< The pressure is otherwise found at output times alone.
    double from = INFINITY;      ///< s. The kernel lowers it to the middle of the run.
    std::vector<std::function<void(std::span<const double>)>> listeners;
  } readings;
};

/// One of a diagnostic's output times: the start, each multiple of its `every`, and the end.
struct Sample {
  std::span<double> row;  ///< One value for each column; NaN leaves a cell empty.
  /// Where files of its own go. Empty if the run keeps no fields. After a resume, samples may
  /// come again, so name files by the state and replace them whole.
  const std::filesystem::path& fields;
  bool stop = false;  ///< Set it to finish the run here.
};

struct Result {
  std::string name;
  std::string unit;
  std::string label;
  std::vector<double> values;  ///< Row by row. NaN stands for "none".
  std::vector<int> shape;      ///< Empty for one number.
  std::string text;            ///< What a code means, or why a value is "none".
  bool headline = false;       ///< Printed at the end, and shown at the top of the report.
};

/// Rows that are known only afterwards, such as one for each beat. They are written as a series is,
/// to "DIAGNOSTIC.NAME.csv"; or, with no name, to the file of a diagnostic that has no columns.
struct EventTable {
  std::string name;
  std::vector<Column> columns;  ///< After the time.
  std::vector<Plot> plots;
  std::vector<double> values = {};  ///< Row by row, each with its time first.
};

/// A diagnostic's part of `results` in summary.json. A reference lasts until the next add().
class Results {
public:
  Result& add(std::string name, double value, std::string unit, std::string label);
  /// A list, or a table with `columns` values in each row.
  Result& add(std::string name, std::span<const double> values, std::string unit, std::string label,
              int columns = 0);

  /// A doubt that a longer run might lift, such as a mean that still drifts. It counts only once
  /// the run has finished. Its place is the diagnostic's key, unless it names one.
  void warn(Warning warning) { warnings_.push_back(std::move(warning)); }

  void add(EventTable table) { tables_.push_back(std::move(table)); }

  [[nodiscard]] const std::vector<Result>& all() const { return results_; }
  [[nodiscard]] const std::vector<EventTable>& tables() const { return tables_; }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }

private:
  std::vector<Result> results_;
  std::vector<EventTable> tables_;
  std::vector<Warning> warnings_;
};

/// Looks at the state, and emits series and results. It sees accepted steps alone.
class Diagnostic : public Component {
public:
  static constexpr Kind kind = Kind::diagnostic;

  virtual void sample(Sample& sample) = 0;

  /// Takes a reading, if Output::readings are offered and wanted. They come after steps that are a
  /// 2,000th of the time so far apart. The step may yet be rolled back, so write no output here.
  virtual void read(std::span<double> /*row*/) {}

  /// The results so far, from the state alone. It may be called at any output time.
  virtual void conclude(Results& /*results*/) const {}

  /// Called once when a run is resumed, to mend files of its own that a power cut has damaged.
  /// `fields` is as in a Sample, and `every` is the time between its samples, s.
  virtual void mend(const std::filesystem::path& /*fields*/, double /*every*/) {}
};

}  // namespace CHYLE_SPACE
