// How points are matched with their images, and numbered, in a mirrored box.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chyle/errors.hpp>
#include <chyle/points.hpp>

namespace CHYLE_SPACE {
namespace {

/// For each point, the one that mirrors it across an axis. A point on the mirror is its own.
std::vector<int> find_twins(const Points& points, const Grid& grid, int axis) {
  const double plane = grid.middle()[axis];
  const double tolerance = 1e-6 * grid.axis(axis).spacing;
  // Points are sorted along a slant that few of them share, which a mirror leaves as it is.
  Vector slant = Vector::LinSpaced(1, 0.41421356);
  slant[axis] = 0;
  const auto key_of = [&](int k) { return slant.dot(points.start(k)); };
  std::vector<int> twins(points.size(), -1);
  std::vector<int> above;
  for (int k = 0; k < points.size(); ++k) {
    if (std::abs(points.start(k)[axis] - plane) <= tolerance) {
      twins[k] = k;
    } else if (points.start(k)[axis] > plane) {
      above.push_back(k);
    }
  }
  std::ranges::stable_sort(above, {}, key_of);

  const auto lone = [&](int k) {
    const char* key = grid.axisymmetric ? "axisymmetric" : axis == 1 ? "mirror" : "mirror_z";
    return InputError(fmt::format(
        "domain.{} needs structures that are symmetric about {} = {:g} m, but the point of {} "
        "at ({:g}) m has no image. {}",
        key, axis_name(axis), plane, points.owner(k), fmt::join(points.start(k), ", "),
        grid.symmetry_advice()));
  };
  for (int k = 0; k < points.size(); ++k) {
    if (points.start(k)[axis] > plane) {
      continue;
    }
    const Vector image = mirror_image(grid, points.start(k), axis);
    for (auto other = std::ranges::lower_bound(above, key_of(k) - 2 * tolerance, {}, key_of);
         twins[k] < 0; ++other) {
      if (other == above.end() || key_of(*other) > key_of(k) + 2 * tolerance) {
        throw lone(k);
      }
      if (twins[*other] < 0 && (points.start(*other) - image).cwiseAbs().maxCoeff() <= tolerance) {
        twins[k] = *other;
        twins[*other] = k;
      }
    }
  }
  if (const auto single = std::ranges::find(twins, -1); single != twins.end()) {
    throw lone(static_cast<int>(single - twins.begin()));
  }
  return twins;
}

void require_inside(const Points& points, const Grid& grid) {
  for (int k = 0; k < points.size(); ++k) {
    if (!grid.contains(points.start(k))) {
      throw InputError(fmt::format("{} has a point at ({:g}) m, which is outside the domain.",
                                   points.owner(k), fmt::join(points.start(k), ", ")));
    }
  }
}

/// -1 along each axis in a set of bits, and else 1.
Vector signs_of(unsigned flipped) {
  return Vector::NullaryExpr(
      [=](Eigen::Index axis) { return (flipped >> axis & 1) != 0 ? -1 : 1; });
}

}  // namespace

bool Points::symmetric(const Region& region) const {
  std::vector<bool> inside(size());
  for (const int k : region) {
    inside[k] = true;
  }
  return std::ranges::all_of(reflections_, [&](const Reflection& one) {
    return std::equal(inside.begin() + one.originals.begin, inside.begin() + one.originals.end,
                      inside.begin() + one.first);
  });
}

void Points::reflect(Vectors& vectors) const {
  for (const auto& [originals, first, signs] : reflections_) {
    const int count = originals.end - originals.begin;
    for (const int axis : axes) {
      vectors.row(axis).segment(first, count) =
          signs[axis] * vectors.row(axis).segment(originals.begin, count);
    }
  }
}

void Points::finish(const Grid& grid) {
  require_inside(*this, grid);
  if (!is_mirrored(grid)) {
    return;
  }
  // Sets of axes are bits. Each active point goes with the others on the same set of mirrors.
  unsigned mirrors = 0;
  std::array<std::vector<int>, dimensions> twins;
  for (const int axis : axes) {
    if (grid.mirrors(axis)) {
      mirrors |= 1U << axis;
      twins[axis] = find_twins(*this, grid, axis);
    }
  }
  std::map<unsigned, std::vector<int>> sorts;
  for (int k = 0; k < size(); ++k) {
    unsigned on = 0;
    bool active = true;
    for (const int axis : axes) {
      if (grid.mirrors(axis) && twins[axis][k] == k) {
        on |= 1U << axis;
        starts_[k][axis] = grid.middle()[axis];
      }
      active = active && (!grid.mirrors(axis) || starts_[k][axis] <= grid.middle()[axis]);
    }
    if (active) {
      sorts[on].push_back(k);
    }
  }
  std::vector<int> order;
  std::map<unsigned, Range> ranges;
  for (const auto& [on, members] : sorts) {
    const auto first = static_cast<int>(order.size());
    order.insert(order.end(), members.begin(), members.end());
    ranges[on] = {first, static_cast<int>(order.size())};
    if (on != 0) {
      groups_.push_back({ranges[on], signs_of(on).cwiseMax(0)});
    }
  }
  images_ = size() - static_cast<int>(order.size());
  for (const auto& [on, members] : sorts) {
    for (unsigned flipped = 1; flipped <= mirrors; ++flipped) {
      if ((flipped & ~mirrors) != 0 || (flipped & on) != 0) {
        continue;
      }
      reflections_.push_back({ranges[on], static_cast<int>(order.size()), signs_of(flipped)});
      for (int k : members) {
        Vector at = starts_[k];
        for (const int axis : axes) {
          if ((flipped >> axis & 1) != 0) {
            k = twins[axis][k];
            at = mirror_image(grid, at, axis);
          }
        }
        starts_[k] = at;
        order.push_back(k);
      }
    }
  }

  const Places starts = starts_;
  const std::vector<double> lengths = lengths_;
  std::vector<int> renumbered(size());
  for (int k = 0; k < size(); ++k) {
    renumbered[order[k]] = k;
    starts_[k] = starts[order[k]];
    lengths_[k] = lengths[order[k]];
  }
  const auto renumber = [&](auto& indices) {
    for (int& k : indices) {
      k = renumbered[k];
    }
  };
  for (auto& [name, region] : regions_) {
    renumber(region.points);
    std::ranges::for_each(region.parts, renumber);
    std::ranges::for_each(region.curves, renumber, &Curve::points);
    std::ranges::for_each(region.triangles, renumber);
  }
}

}  // namespace CHYLE_SPACE
