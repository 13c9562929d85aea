#pragma once

#include <chyle/points.hpp>

namespace CHYLE_SPACE {

/// How each point of a mirrored run follows from an active one.
class Folding {
public:
  struct Fold {
    int original;
    Vector signs;   ///< Of its components, as the original's; 0 across a mirror that it lies on.
    double copies;  ///< Of it that coincide: 2 for each mirror that it lies on.
  };

  explicit Folding(const Points& points)
      : plain_(points.groups().empty() ? points.active() : points.groups().front().points.begin),
        folds_(points.size() - plain_) {
    for (const auto& [range, free] : points.groups()) {
      for (int k = range.begin; k < range.end; ++k) {
        folds_[k - plain_] = {k, free, std::exp2(dimensions - free.sum())};
      }
    }
    for (const auto& [originals, first, signs] : points.reflections()) {
      for (int k = originals.begin; k < originals.end; ++k) {
        const Fold own = (*this)[k];
        folds_[first + k - originals.begin - plain_] = {k, signs.cwiseProduct(own.signs),
                                                        own.copies};
      }
    }
  }

  /// How many points come first, which lie on no mirror and are no image.
  [[nodiscard]] int plain() const { return plain_; }

  [[nodiscard]] Fold operator[](int k) const {
    return k < plain_ ? Fold{k, Vector::Ones(), 1} : folds_[k - plain_];
  }

  /// What counts of an active point's force, so that sums over the active points are symmetric.
  [[nodiscard]] Vector share(int k) const {
    return k < plain_ ? Vector::Ones()
                      : Vector(folds_[k - plain_].signs / folds_[k - plain_].copies);
  }

private:
  int plain_;
  std::vector<Fold> folds_;
};

}  // namespace CHYLE_SPACE
