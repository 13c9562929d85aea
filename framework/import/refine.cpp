#include "import/refine.hpp"

#include <fmt/format.h>

#include <chyle/points.hpp>
#include <cmath>
#include <map>
#include <utility>

#include "import/curves.hpp"

namespace chyle {
namespace {

/// Parts each link of a body's curves evenly. The old points keep their numbers.
class Refiner {
public:
  Refiner(Case::Body& body, const Case& model, int factor)
      : points_(body.points), model_(model), factor_(factor) {
    const Table links = curve_links(body, model);
    std::vector<bool> linked(points_.size());
    for (int row = 0; row < links.size(); ++row) {
      linked[links.index(row, 0)] = linked[links.index(row, 1)] = true;
      part(links.index(row, 0), links.index(row, 1));
    }
    // A wall may be no more than a row of targets, and a long row may close.
    const double cell = std::max(model.size[0] / model.cells[0], model.size[1] / model.cells[1]);
    const auto near = [&](int from, int to) {
      return !linked[from] && !linked[to] && span(from, to).norm() < 1.5 * cell;
    };
    for (int k = 1, first = 0; k <= std::ssize(linked); ++k) {
      if (k < std::ssize(linked) && near(k - 1, k)) {
        part(k - 1, k);
        continue;
      }
      if (k - first >= 8 && near(k - 1, first)) {
        part(k - 1, first);
      }
      first = k;
    }
  }

  void refine(Case::Law& law) {
    const Table old = std::exchange(law.table, Table(law.table.format(), ""));
    if (old.index_columns() == 1) {
      share_out(old, law.table);
      return;
    }
    for (int row = 0; row < old.size(); ++row) {
      old.index_columns() == 2 ? split_spring(old, row, law.table)
                               : split_beam(old, row, law.table);
    }
  }

private:
  static std::vector<double> values_of(const Table& table, int row) {
    std::vector<double> values(table.format().columns.size());
    for (int column = 0; column < std::ssize(values); ++column) {
      values[column] = table(row, column);
    }
    return values;
  }

  [[nodiscard]] Vector span(int from, int to) const {
    return nearest_image({points_(to, 0) - points_(from, 0), points_(to, 1) - points_(from, 1)},
                         model_.periods());
  }

  void part(int from, int to) {
    std::vector<int> chain{from};
    for (int n = 1; n < factor_; ++n) {
      const Vector step = span(from, to) * n / factor_;
      chain.push_back(points_.size());
      points_.add_row({points_(from, 0) + step.x(), points_(from, 1) + step.y()}, 0);
    }
    chain.push_back(to);
    chains_[{from, to}] = chain;
    chains_[{to, from}].assign(chain.rbegin(), chain.rend());
  }

  /// Springs in series: each has a share of the stretch, and the same tension. A spring across the
  /// body stays as it is.
  void split_spring(const Table& old, int row, Table& fine) const {
    std::vector<double> values = values_of(old, row);
    const auto found = chains_.find({old.index(row, 0), old.index(row, 1)});
    if (found == chains_.end()) {
      fine.add_row(values, 0);
      return;
    }
    values[2] *= std::pow(factor_, old.format().columns.back().name == "exponent" ? values[4] : 1);
    values[3] /= factor_;
    for (int n = 0; n < factor_; ++n) {
      values[0] = found->second[n];
      values[1] = found->second[n + 1];
      fine.add_row(values, 0);
    }
  }

  /// What a beam's curvature is compared with: a second difference, or for torsion a cross product.
  [[nodiscard]] Vector bend(int p, int q, int r, bool torsion) const {
    const Vector in = span(p, q);
    const Vector out = span(q, r);
    return torsion ? Vector(out.x() * in.y() - out.y() * in.x(), 0) : Vector(out - in);
  }

  /// The beams round the old one's middle share its bend beyond rest, each by a hat that reaches
  /// the old ends. Both kinds keep their rigidity with the cube of the factor.
  void split_beam(const Table& old, int row, Table& fine) const {
    std::vector<double> values = values_of(old, row);
    const auto in = chains_.find({old.index(row, 0), old.index(row, 1)});
    const auto out = chains_.find({old.index(row, 1), old.index(row, 2)});
    if (in == chains_.end() || out == chains_.end()) {
      fine.add_row(values, 0);
      return;
    }
    const bool torsion = values.size() == 5;
    const Vector rest(values[4], torsion ? 0 : values[5]);
    const Vector excess =
        (bend(old.index(row, 0), old.index(row, 1), old.index(row, 2), torsion) - rest) /
        std::pow(factor_, torsion ? 3 : 2);
    std::vector<int> chain = in->second;
    chain.insert(chain.end(), out->second.begin() + 1, out->second.end());
    for (int n = 1; n < 2 * factor_; ++n) {
      const Vector own = bend(chain[n - 1], chain[n], chain[n + 1], torsion) - excess;
      std::copy_n(&chain[n - 1], 3, values.begin());
      values[3] = old(row, 3) * factor_ * factor_ * (factor_ - std::abs(n - factor_));
      std::copy_n(own.data(), torsion ? 1 : 2, values.begin() + 4);
      fine.add_row(values, 0);
    }
  }

  /// A target's or a mass's values go by a hat to the points towards each neighbour that has one
  /// too.
  void share_out(const Table& old, Table& fine) const {
    std::set<int> listed;
    for (int row = 0; row < old.size(); ++row) {
      listed.insert(old.index(row, 0));
    }
    std::map<int, std::vector<double>> sums;
    for (int row = 0; row < old.size(); ++row) {
      const int point = old.index(row, 0);
      std::vector<std::pair<int, double>> shares{{point, 1}};
      double total = 1;
      for (auto link = chains_.lower_bound({point, 0});
           link != chains_.end() && link->first.first == point; ++link) {
        for (int n = 1; n < factor_ && listed.contains(link->first.second); ++n) {
          total += shares.emplace_back(link->second[n], 1 - 1.0 * n / factor_).second;
        }
      }
      for (const auto& [taker, share] : shares) {
        std::vector<double>& sum = sums[taker];
        sum.resize(old.format().columns.size());
        sum[0] = taker;
        for (int column = 1; column < std::ssize(sum); ++column) {
          sum[column] += share / total * old(row, column);
        }
      }
    }
    for (const auto& [point, sum] : sums) {
      fine.add_row(sum, 0);
    }
  }

  Table& points_;
  const Case& model_;
  int factor_;
  std::map<std::pair<int, int>, std::vector<int>> chains_;  ///< For each old link, either way.
};

}  // namespace

void refine_case(Case& model, int factor) {
  for (Case::Body& body : model.bodies) {
    if (body.neighbours) {
      throw InputError("--refine cannot keep the material of a case with a .geo_connect.");
    }
    for (const Case::Law& law : body.laws) {
      if (law.name.starts_with("poro") || law.name.ends_with("muscles")) {
        throw InputError("--refine cannot keep the material of a case with a " + law.type + ".");
      }
    }
    if (model.concentration && !model.concentration->flux.empty()) {
      throw InputError("--refine cannot keep the secretion of a case with a source. Use --cells.");
    }
    if (1.0 * body.points.size() * factor > Points::limit) {
      throw InputError(
          fmt::format("--refine needs more than the limit of {} points.", Points::limit));
    }
    Refiner refiner(body, model, factor);
    for (Case::Law& law : body.laws) {
      refiner.refine(law);
    }
  }
  model.cells = {model.cells[0] * factor, model.cells[1] * factor};
  model.step /= factor;
  model.automatic_step = true;
  model.notes.push_back(
      fmt::format("The grid and the curves are {} times as fine, with the same material. The step "
                  "is automatic.",
                  factor));
}

}  // namespace chyle
