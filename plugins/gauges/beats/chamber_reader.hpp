#pragma once

#include <chyle/circuit.hpp>
#include <chyle/vessel_sections.hpp>

namespace chyle {

/// Diameters and flows, on lines across a resolved vessel or in the chambers of a network.
class ChamberReader {
public:
  /// Of a part with more than `most` elements, it reads that many, evenly spread.
  ChamberReader(Setup& setup, const std::string& lines_setting, const Sites& lines,
                const std::vector<std::string>& chambers, std::size_t most) {
    if (setup.has(lines_setting) && setup.has("chambers")) {
      setup.reject("chambers", "is for a network, and `" + lines_setting +
                                   "` for a resolved vessel. Keep one.");
    }
    if (setup.has(lines_setting)) {
      if (setup.grid().empty()) {
        setup.reject(lines_setting, "needs a grid. For a network, give `chambers`.");
      }
      lines_.emplace(setup, lines_setting, lines);
    }
    for (const std::string& name : chambers) {
      circuit_ = &circuit_of(setup, "chambers");
      const std::vector<int> named = elements_named(setup, "chambers", {name});
      for (std::size_t n = 0, count = std::min(most, named.size()); n < count; ++n) {
        elements_.push_back(named[(2 * n + 1) * named.size() / (2 * count)]);
        if (std::isnan(circuit_->diameter(elements_.back()))) {
          setup.reject("chambers", "names '" + name + "', which has no diameter.");
        }
      }
    }
  }

  [[nodiscard]] int size() const {
    return lines_ ? lines_->size() : static_cast<int>(elements_.size());
  }
  [[nodiscard]] bool resolved() const { return lines_.has_value(); }

  [[nodiscard]] double diameter(int k) const {
    return lines_ ? lines_->width(k) : circuit_->diameter(elements_[k]);
  }
  /// m, along the vessel.
  [[nodiscard]] double place(int k) const {
    return lines_ ? lines_->end(k, 0).place.x() : element(k).distance;
  }

  /// m^3/s, on a line.
  [[nodiscard]] double flow(int k) const { return lines_->flow(k); }

  /// In a network.
  [[nodiscard]] double passed(int k) const { return circuit_->passed(elements_[k]); }
  [[nodiscard]] const Element& element(int k) const { return circuit_->elements()[elements_[k]]; }

private:
  std::optional<VesselSections> lines_;
  const Circuit* circuit_ = nullptr;
  std::vector<int> elements_;
};

}  // namespace chyle
