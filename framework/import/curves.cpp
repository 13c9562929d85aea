#include "import/curves.hpp"

#include <algorithm>
#include <chyle/table_formats.hpp>
#include <cmath>
#include <numeric>
#include <tuple>

namespace chyle {
namespace {

constexpr double far = 4;      // a link this many times the spacing at its ends reaches across
constexpr int least_ring = 8;  // a loop of fewer points, in a larger body, is a cell of a mesh

struct Link {
  int from;
  int to;
  double length;
};

/// Chains of points, in which each has at most two neighbours.
class Chains {
public:
  Chains(const Case::Body& body, const Case& model)
      : points_(body.points),
        model_(model),
        neighbours_(points_.size(), {-1, -1}),
        other_end_(points_.size()),
        sizes_(points_.size(), 1) {
    std::iota(other_end_.begin(), other_end_.end(), 0);
    std::vector<Link> links = links_of(body);
    const std::vector<double> spacing = spacings(links);
    const auto is_near = [&](const Link& link) {
      return link.length <= far * std::max(spacing[link.from], spacing[link.to]);
    };
    // Points that follow each other in the file usually do so along a curve.
    const auto in_order = [](const Link& link) { return std::abs(link.from - link.to) == 1; };
    std::erase_if(links, [&](const Link& link) { return !is_near(link) && !in_order(link); });
    std::ranges::sort(links, {}, [&](const Link& link) {
      return std::tuple(!is_near(link), !in_order(link), link.length, link.from, link.to);
    });
    std::ranges::for_each(links, [&](const Link& link) { join(link.from, link.to); });
  }

  /// Open chains from an end, then rings. A ring through a periodic edge closes there.
  [[nodiscard]] Table walk() {
    Table links(formats::links(), "");
    for (const int pass : {0, 1, 2}) {
      for (int k = 0; k < points_.size(); ++k) {
        const auto [first, second] = neighbours_[k];
        if (pass == 1 && second >= 0 && wraps(k, first)) {
          neighbours_[k] = {second, first};
        }
        if (pass == 2 || second < 0 || (pass == 1 && (wraps(k, first) || wraps(k, second)))) {
          follow(k, links);
        }
      }
    }
    return links;
  }

private:
  [[nodiscard]] double span(int from, int to, int axis) const {
    const double direct = points_(to, axis) - points_(from, axis);
    return direct - laps_in(direct, model_.periods()[axis]);
  }

  [[nodiscard]] bool wraps(int from, int to) const {
    return span(from, to, 0) != points_(to, 0) - points_(from, 0) ||
           span(from, to, 1) != points_(to, 1) - points_(from, 1);
  }

  [[nodiscard]] Link link(int from, int to) const {
    return {from, to, std::hypot(span(from, to, 0), span(from, to, 1))};
  }

  [[nodiscard]] std::vector<Link> links_of(const Case::Body& body) const {
    std::vector<Link> links;
    for (const Case::Law& law : body.laws) {
      for (int column = 1; column < law.table.index_columns(); ++column) {
        for (int row = 0; row < law.table.size(); ++row) {
          links.push_back(link(law.table.index(row, column - 1), law.table.index(row, column)));
        }
      }
    }
    std::erase_if(links, [](const Link& link) { return !(link.length > 0); });
    return links;
  }

  /// For each point, how near the nearest is of those that are linked to it or listed beside it.
  [[nodiscard]] std::vector<double> spacings(const std::vector<Link>& links) const {
    std::vector<double> nearest(points_.size(), INFINITY);
    const auto note = [&](const Link& link) {
      for (const int end : {link.from, link.to}) {
        nearest[end] = link.length > 0 ? std::min(nearest[end], link.length) : nearest[end];
      }
    };
    std::ranges::for_each(links, note);
    for (int k = 1; k < points_.size(); ++k) {
      note(link(k - 1, k));
    }
    return nearest;
  }

  void join(int a, int b) {
    const bool closes = other_end_[a] == b;
    if (neighbours_[a][1] >= 0 || neighbours_[b][1] >= 0 ||
        (closes && sizes_[a] < std::clamp(points_.size(), 3, least_ring))) {
      return;
    }
    neighbours_[a][neighbours_[a][0] < 0 ? 0 : 1] = b;
    neighbours_[b][neighbours_[b][0] < 0 ? 0 : 1] = a;
    const int first = other_end_[a];
    const int last = other_end_[b];
    other_end_[first] = last;
    other_end_[last] = first;
    sizes_[first] = sizes_[last] = closes ? sizes_[a] : sizes_[a] + sizes_[b];
  }

  /// Takes the links out of the chain as it lists them.
  void follow(int from, Table& links) {
    const auto part = [&](int point, int other) {
      auto& [first, second] = neighbours_[point];
      first = first == other ? second : first;
      second = -1;
    };
    for (int to = neighbours_[from][0]; to >= 0; from = to, to = neighbours_[from][0]) {
      links.add_row({static_cast<double>(from), static_cast<double>(to)}, 0);
      part(from, to);
      part(to, from);
    }
  }

  const Table& points_;
  const Case& model_;
  std::vector<std::array<int, 2>> neighbours_;  ///< -1 for none; the first is filled first.
  std::vector<int> other_end_;                  ///< For the ends of a chain.
  std::vector<int> sizes_;                      ///< Likewise: its number of points.
};

}  // namespace

Table curve_links(const Case::Body& body, const Case& model) { return Chains(body, model).walk(); }

}  // namespace chyle
