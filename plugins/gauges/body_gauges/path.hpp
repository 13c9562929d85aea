#pragma once

#include <chyle/gauge.hpp>
#include <chyle/sites.hpp>

namespace chyle {

class Path final : public Gauge {
public:
  struct Settings {
    Sites at;

    void declare(Schema& schema) {
      schema.add("at", at, "m",
                 "Named points, or a name and then the coordinates that one starts nearest to.");
    }
  };

  Path(Settings settings, Setup& setup)
      : Gauge(setup, quantities_for(settings.at.all.size())), sites_(std::move(settings.at.all)) {
    follow_steps(setup);
    if (sites_.empty() ||
        std::ranges::any_of(sites_, [](const Site& site) { return site.point < 0; })) {
      setup.reject("at",
                   "needs points of structures, as in [\"flag\", \"0.6 m\", \"0.2 m\"]. To "
                   "follow the fluid from a place, use tracers.");
    }
    Plot moves{"Displacement", "Displacement", {}};
    Plot paths{"Path", "y", {}, "x"};
    for (std::size_t n = 0; n < quantities().size(); n += 2 * dimensions) {
      paths.x.push_back(quantities()[n].name);
      paths.y.push_back(quantities()[n + 1].name);
      for (const int axis : axes) {
        moves.y.push_back(quantities()[n + dimensions + axis].name);
      }
    }
    setup.output().plots = {moves, paths};
  }

private:
  static std::vector<Quantity> quantities_for(std::size_t count) {
    std::vector<Quantity> all;
    for (std::size_t n = 1; n <= count; ++n) {
      const std::string suffix = count == 1 ? "" : "_" + std::to_string(n);
      const std::string of = count == 1 ? "" : ", point " + std::to_string(n);
      for (const std::string& name : place_variables(false)) {
        all.push_back({name + suffix, "m", name + of});
      }
      for (const std::string& name : place_variables(false)) {
        all.push_back({"d" + name + suffix, "m", "Displacement along " + name + of, count == 1});
      }
    }
    return all;
  }

  void measure(std::span<double> values) const override {
    for (std::size_t n = 0; n < sites_.size(); ++n) {
      const Vector at = sites_[n].at(model_.state.position);
      Eigen::Vector<double, 2 * dimensions>::Map(&values[2 * dimensions * n]) << at,
          at - model_.points.start(sites_[n].point);
    }
  }

  std::vector<Site> sites_;
};

}  // namespace chyle
