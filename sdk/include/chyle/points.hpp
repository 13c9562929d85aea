#pragma once

#include <chyle/grid.hpp>
#include <chyle/team.hpp>
#include <chyle/vectors.hpp>
#include <map>
#include <string>
#include <vector>

namespace CHYLE_SPACE {

/// Fixed positions in the box, m.
using Places = std::vector<Vector>;

/// A chain of points. Curves may share points.
struct Curve {
  std::vector<int> points;
  double spacing = 0;   ///< m: the length of material between neighbours, ds.
  bool closed = false;  ///< Whether the last point is joined to the first.
  /// m. Not zero for a curve that closes through a periodic edge: add it to the first point's
  /// position to get the last point's neighbour.
  Vector period = Vector::Zero();

  /// m^2, within a flat curve that closes inside the box. The 3D build defines none of these.
  [[nodiscard]] double area(const Vectors& position) const;
  /// m^3, within such a curve, with the grid's depth. It is negative for one that runs
  /// anticlockwise.
  [[nodiscard]] double signed_volume(const Vectors& position, const Grid& grid) const;
  [[nodiscard]] double volume(const Vectors& position, const Grid& grid) const {
    return std::abs(signed_volume(position, grid));
  }
};

/// Whether a curve closes inside the box, and so has an inside.
[[nodiscard]] inline bool encloses(const Curve& curve) {
  return curve.closed && curve.period.isZero(0);
}

/// Two neighbours on a curve.
struct Segment {
  int from;
  int to;
  double spacing;
  Vector shift;

  [[nodiscard]] Vector span(const Vectors& position) const {
    return position.col(to) + shift - position.col(from);
  }
};

/// Three neighbours on a curve: `in.to` is `out.from`.
struct Corner {
  Segment in;
  Segment out;
};

/// An element of a solid: three points, which start out anticlockwise.
using Triangle = std::array<int, 3>;

/// Some of the points, under a name: "vessel" or "vessel.stiff". "name[2]" is one of its parts.
struct Region {
  std::string name;
  std::vector<int> points;
  std::vector<Curve> curves;            ///< May be empty.
  std::vector<std::vector<int>> parts;  ///< Such as the chambers of a pump. May be empty.
  /// Which of its whole region's parts each of `parts` is, and how many that region has: "name[2]"
  /// is the third unit of a schedule, even with no other beside it. Empty if all are here.
  std::vector<int> part_numbers;
  int whole_parts = 0;
  std::vector<Triangle> triangles;  ///< Of a solid, whose `curves` are its outlines.

  [[nodiscard]] auto begin() const { return points.begin(); }
  [[nodiscard]] auto end() const { return points.end(); }
  [[nodiscard]] std::vector<Segment> segments() const;
  [[nodiscard]] std::vector<Corner> corners() const;
  /// The points that each unit of a schedule drives: its parts, by their numbers in the whole
  /// region; or all its points, if it has no parts.
  [[nodiscard]] std::vector<std::vector<int>> units() const;
  /// Whether it has parts, and each is two points: the ends of a line across a vessel, say.
  [[nodiscard]] bool paired() const;
};

/// What the structures laid out. It never changes during a run; positions are in the State.
///
/// Positions are never wrapped into a periodic box, so neighbours stay neighbours.
/// In a mirrored run all points exist, but the first `active()` alone meet the fluid. Those below
/// the midline come first, then those on it, and then the images, in the order of their originals.
/// With two mirrors, Points::groups() and Points::reflections() say where each sort lies.
class Points {
public:
  static constexpr int limit = 20'000'000;

  /// Active points that lie on the same mirrors.
  struct Group {
    Range points;
    Vector free;  ///< 0 along an axis whose mirror they lie on, and else 1.
  };

  /// The images of a group in one mirror, or in both.
  struct Reflection {
    Range originals;
    int first;     ///< The image of the first.
    Vector signs;  ///< Of a vector's components there.
  };

  [[nodiscard]] int size() const { return static_cast<int>(starts_.size()); }
  [[nodiscard]] int active() const { return size() - images_; }
  [[nodiscard]] int images() const { return images_; }
  /// Those on any mirror.
  [[nodiscard]] const std::vector<Group>& groups() const { return groups_; }
  [[nodiscard]] const std::vector<Reflection>& reflections() const { return reflections_; }
  /// A point's twin across the midline; or else itself.
  template <int in = dimensions>
    requires(in == 2)
  [[nodiscard]] int image(int k) const {
    return k < images_ ? k + active() : k < active() ? k : k - active();
  }

  [[nodiscard]] const Vector& start(int k) const { return starts_[k]; }
  /// m: the length of curve that a point stands for.
  [[nodiscard]] double length(int k) const { return lengths_[k]; }

  [[nodiscard]] const std::map<std::string, Region>& regions() const { return regions_; }
  /// The regions that are whole structures, in the order of the config.
  [[nodiscard]] const std::vector<std::string>& structures() const { return structures_; }

  /// These throw an InputError that suggests the nearest name.
  [[nodiscard]] Region region(const std::string& name) const;
  [[nodiscard]] Places landmarks(const std::string& name) const;

  /// A region's segments, and any others that join two of its points: "vessel.soft" has no curves
  /// of its own.
  [[nodiscard]] std::vector<Segment> segments_within(const Region& region) const;

  /// Whether a region has the image of each of its points. Without a mirror, every region has.
  [[nodiscard]] bool symmetric(const Region& region) const;

  /// The structure that point k belongs to, with the part if it has parts: "valves[0]".
  [[nodiscard]] std::string owner(int k) const;

  /// Gives the images the velocities or forces of their originals, mirrored.
  void reflect(Vectors& vectors) const;

  /// Ends the layout. Renumbers the points of a mirrored grid, and throws an InputError if they
  /// are not symmetric or lie beyond a wall.
  void finish(const Grid& grid);

private:
  friend class Layout;

  Places starts_;
  std::vector<double> lengths_;
  int images_ = 0;
  std::vector<Group> groups_;
  std::vector<Reflection> reflections_;
  std::map<std::string, Region> regions_;
  std::map<std::string, Places> landmarks_;
  std::vector<std::string> structures_;
};

}  // namespace CHYLE_SPACE
