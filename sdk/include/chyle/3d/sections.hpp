#pragma once

// The 3D part of <chyle/sections.hpp>.

namespace CHYLE_SPACE {

/// Planes or discs across a flow, which stand still.
class Sections {
public:
  /// The keys of a gauge that takes sections in either dimension.
  struct Settings {
    Places through;
    Vector normal = Vector::UnitX();
    double radius = 0;

    void declare(Schema& schema, bool required = true);
    [[nodiscard]] std::size_t size() const { return through.size(); }
  };

  static constexpr const char* noun = "section";
  static constexpr const char* key = "through";

  Sections(Setup& setup, const Settings& settings);

  [[nodiscard]] int size() const { return static_cast<int>(cuts_.size()); }

  /// m^3/s along the normal.
  [[nodiscard]] double flow(int section) const;

  /// Whatever a scheme moves through these faces adds up to what passes the section.
  [[nodiscard]] std::span<const FaceShare> faces(int section) const { return cuts_[section].faces; }

  /// A scalar's mean over the part of it that is in the box.
  [[nodiscard]] double mean(int section, const Scalar& scalar) const;

private:
  struct Cut {
    std::vector<FaceShare> faces;
    std::vector<std::pair<Vector, double>> pieces;  ///< The centroid and the area in each cell.
  };

  const Model& model_;
  std::vector<Cut> cuts_;
};

}  // namespace CHYLE_SPACE
