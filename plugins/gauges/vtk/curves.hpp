#pragma once

#include <chyle/curve_gauge.hpp>
#include <chyle/sensors.hpp>

#include "xml_file.hpp"

namespace chyle {

/// What a frame's .vtp file holds: the points, their curves, and what is known along them.
class Curves {
public:
  explicit Curves(const Model& model) : model_(model) {
    const Points& points = model.points;
    for (int k = 0; k < points.size(); ++k) {
      add(model.state.position.col(k), 0);
    }
    for (int structure = 0; const std::string& name : points.structures()) {
      const Region& whole = points.regions().at(name);
      for (const int k : whole) {
        owners_[k] = structure;
      }
      for (const Curve& curve : whole.curves) {
        join(curve);
      }
      ++structure;
    }
    add_mechanics();
    for (const Member& member : model.members) {
      if (const auto* gauge = dynamic_cast<const CurveGauge*>(member.component.get())) {
        for (CurveValues& curve : gauge->curve_values()) {
          add_values(curve);
        }
      }
    }
    add_dots();
  }

  void write(XmlFile& file, double rounding) {
    file.begin("PolyData");
    file.line(
        fmt::format("<PolyData>\n<Piece NumberOfPoints=\"{}\" NumberOfVerts=\"{}\" "
                    "NumberOfLines=\"{}\">\n<PointData>",
                    owners_.size(), dots_.ends.size(), lines_.ends.size()));
    file.array("structure", owners_);
    for (auto& [name, array] : arrays_) {
      array.values.resize(array.components * owners_.size(), NAN);
      round_off(array.values, rounding);
      file.array(name, array.values, array.components);
    }
    file.line("</PointData>\n<Points>");
    file.array("Points", positions_, 3);
    file.line("</Points>");
    dots_.write(file, "Verts");
    lines_.write(file, "Lines");
    file.line("</Piece>\n</PolyData>");
  }

private:
  /// VTK's cells of one kind: their points, and where each ends.
  struct Cells {
    std::vector<std::int32_t> points;
    std::vector<std::int32_t> ends;

    void close() { ends.push_back(static_cast<std::int32_t>(points.size())); }

    void write(XmlFile& file, const char* tag) const {
      file.line(fmt::format("<{}>", tag));
      file.array("connectivity", points);
      file.array("offsets", ends);
      file.line(fmt::format("</{}>", tag));
    }
  };

  struct Array {
    int components = 1;
    std::vector<float> values;
  };

  static void append(std::vector<float>& values, const Vector& vector) {
    values.insert(values.end(),
                  {static_cast<float>(vector.x()), static_cast<float>(vector.y()), 0});
  }

  int add(const Vector& at, int owner) {
    append(positions_, at);
    owners_.push_back(owner);
    return static_cast<int>(owners_.size()) - 1;
  }

  /// A closed curve goes anticlockwise from its start, so that its left side is its inside.
  void join(const Curve& curve) {
    const auto first = std::ssize(lines_.points);
    lines_.points.insert(lines_.points.end(), curve.points.begin(), curve.points.end());
    if (curve.closed && curve.period.isZero(0)) {
      lines_.points.push_back(curve.points.front());
      if (is_clockwise(model_.points, curve)) {
        std::reverse(lines_.points.begin() + first, lines_.points.end());
      }
    }
    lines_.close();
  }

  void add_mechanics() {
    const State& state = model_.state;
    const int count = model_.points.size();
    Vectors forces;
    find_forces_on_fluid(model_, forces);
    std::vector<double> tensions(count);
    for (const Member& member : model_.members) {
      if (member.kind == Kind::force) {
        member.as<ForceLaw>().add_tensions({state.position, state.point_velocity, state.time},
                                           tensions);
      }
    }
    std::vector<int> segments(count);
    for (const std::string& name : model_.points.structures()) {
      for (const Segment& segment : model_.points.regions().at(name).segments()) {
        ++segments[segment.from];
        ++segments[segment.to];
      }
    }
    Array& force = arrays_["force"] = {3, {}};
    Array& velocity = arrays_["velocity"] = {3, {}};
    Array& tension = arrays_["tension"];
    for (int k = 0; k < count; ++k) {
      append(force.values, forces.col(k) / model_.points.length(k));
      append(velocity.values, state.point_velocity.col(k));
      tension.values.push_back(static_cast<float>(tensions[k] / (segments[k] == 1 ? 1 : 2)));
    }
  }

  void add_values(CurveValues& curve) {
    for (const Vector& at : curve.line) {
      curve.points.push_back(add(at, static_cast<int>(model_.points.structures().size())));
      lines_.points.push_back(curve.points.back());
    }
    if (!curve.line.empty()) {
      lines_.close();
    }
    for (const auto& [name, values] : curve.arrays) {
      std::vector<float>& array = arrays_[name].values;
      array.resize(owners_.size(), NAN);
      for (std::size_t n = 0; n < values.size(); ++n) {
        array[curve.points[n]] = static_cast<float>(values[n]);
      }
    }
  }

  /// Tracers, and points on no curve.
  void add_dots() {
    for (int owner = -1; const Swarm& swarm : model_.swarms) {
      for (const auto& at : swarm.position->colwise()) {
        if (at.allFinite()) {
          add(at, owner);
        }
      }
      --owner;
    }
    std::vector<bool> joined(owners_.size());
    for (const int k : lines_.points) {
      joined[k] = true;
    }
    for (int k = 0; k < std::ssize(owners_); ++k) {
      if (!joined[k]) {
        dots_.points.push_back(k);
        dots_.close();
      }
    }
  }

  const Model& model_;
  std::vector<float> positions_;
  std::vector<std::int32_t> owners_;
  std::map<std::string, Array> arrays_;
  Cells lines_;
  Cells dots_;
};

}  // namespace chyle
