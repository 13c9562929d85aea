#pragma once

#include <chyle/component.hpp>
#include <chyle/points.hpp>
#include <string>

namespace CHYLE_SPACE {

/// Where one structure puts its points. They all form the region that bears its name.
class Layout {
public:
  Layout(Points& points, std::string name);

  /// Adds a point that stands for `length` metres of curve, and returns its index.
  int add_point(const Vector& position, double length);

  /// Joins points, which may be another structure's too.
  void add_curve(Curve curve);

  /// Adds points and the curve through them, and returns their indices.
  std::vector<int> add_curve(const Places& positions, double spacing, bool closed,
                             const Vector& period = Vector::Zero());

  /// Fills the space between three points, which run anticlockwise.
  void add_triangle(const Triangle& triangle);

  /// Divides the structure into parts: "structure[0]" and so on.
  void add_part(std::vector<int> points);

  /// Names "structure.name", and "structure.name[i]" for each part.
  void name_region(const std::string& name, std::vector<std::vector<int>> parts);
  /// The same for a region that has curves or triangles of its own. Its name is yet without the
  /// dot.
  void add_region(Region region);
  void name_landmarks(const std::string& name, Places places);

  /// All that is laid out so far. The indices hold until the last structure is done.
  [[nodiscard]] const Points& points() const { return points_; }

private:
  Points& points_;
  Region& whole_;
};

/// Lays out points and curves, always for the whole box, and names regions and landmarks.
class Structure : public Component {
public:
  static constexpr Kind kind = Kind::structure;

  virtual void lay_out(Layout& layout) const = 0;
};

}  // namespace CHYLE_SPACE
