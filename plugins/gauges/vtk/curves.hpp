#pragma once

#include <chyle/curve_gauge.hpp>
#include <chyle/sensors.hpp>

#include "images.hpp"

namespace chyle {

/// What a frame's .vtp file holds: the points, their curves and solids, and what is known at them.
class Curves {
public:
  explicit Curves(const Model& model) : model_(model) {
    const Points& points = model.points;
    for (int k = 0; k < points.size(); ++k) {
      add(model.state.position.col(k), 0);
    }
    const std::vector<bool> rigid = held_points(model);
    for (int structure = 0; const std::string& name : points.structures()) {
      const Region& whole = points.regions().at(name);
      for (const int k : whole) {
        owners_[k] = structure;
      }
      for (const Curve& curve : whole.curves) {
        join(curve);
      }
      fill(whole, rigid);
      ++structure;
    }
    add_mechanics();
    if (dimensions == 2) {
      add_stresses();
    }
    for (const auto& [member, gauge] : model.all_of<CurveGauge>()) {
      for (CurveValues& curve : gauge->curve_values()) {
        add_values(curve);
      }
    }
    add_dots();
  }

  void write(XmlFile& file) {
    file.begin("PolyData");
    file.line(
        fmt::format("<PolyData>\n<Piece NumberOfPoints=\"{}\" NumberOfVerts=\"{}\" "
                    "NumberOfLines=\"{}\" NumberOfPolys=\"{}\">\n<PointData>",
                    owners_.size(), dots_.ends.size(), lines_.ends.size(), polygons_.ends.size()));
    file.array("structure", owners_);
    for (auto& [name, array] : arrays_) {
      array.values.resize(array.components * owners_.size(), NAN);
      file.rounded(name, array.values, array.components);
    }
    file.line("</PointData>\n<Points>");
    file.array("Points", positions_, 3);
    file.line("</Points>");
    dots_.write(file, "Verts");
    lines_.write(file, "Lines");
    if (!polygons_.ends.empty()) {
      polygons_.write(file, "Polys");
    }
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
    for (int axis = 0; axis < 3; ++axis) {
      values.push_back(axis < dimensions ? static_cast<float>(vector[axis]) : 0);
    }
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
    if (encloses(curve)) {
      lines_.points.push_back(curve.points.front());
      if (is_drawn_backwards(model_.points, curve)) {
        std::reverse(lines_.points.begin() + first, lines_.points.end());
      }
    }
    lines_.close();
  }

  /// A solid's triangles, or else the loops that are rigid all round.
  void fill(const Region& structure, const std::vector<bool>& rigid) {
    const auto add_polygon = [&](const auto& corners) {
      polygons_.points.insert(polygons_.points.end(), corners.begin(), corners.end());
      polygons_.close();
    };
    for (const Triangle& corners : structure.triangles) {
      const auto is_beyond_seam = [&](int k) {
        const Vector span = model_.points.start(k) - model_.points.start(corners[0]);
        return !laps_in(span, model_.grid.periods()).isZero(0);
      };
      if (std::ranges::none_of(corners, is_beyond_seam)) {  // it would be drawn across the box
        add_polygon(corners);
      }
    }
    for (const Curve& curve : structure.curves) {
      if (structure.triangles.empty() && encloses(curve) &&
          std::ranges::all_of(curve.points, [&](int k) { return rigid[k]; }) &&
          is_drawn_filled(model_, curve)) {
        add_polygon(curve.points);
      }
    }
  }

  void add_stresses() {
    const State& state = model_.state;
    std::vector<double> stresses(model_.points.size());
    for (const Member& member : model_.members) {
      if (member.kind == Kind::force) {
        member.as<ForceLaw>().add_stresses({state.position, state.point_velocity, state.time},
                                           stresses);
      }
    }
    for (const std::string& name : model_.points.structures()) {
      for (const Triangle& triangle : model_.points.regions().at(name).triangles) {
        std::vector<float>& values = arrays_["stress"].values;
        values.resize(stresses.size(), NAN);
        for (const int k : triangle) {
          values[k] = static_cast<float>(stresses[k]);
        }
      }
    }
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
    for (const Cells* cells : {&lines_, &polygons_}) {
      for (const int k : cells->points) {
        joined[k] = true;
      }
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
  Cells polygons_;
  Cells dots_;
};

}  // namespace chyle
