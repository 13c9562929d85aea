#pragma once

// The flat part of <chyle/sections.hpp>.

namespace chyle {

/// Straight lines across a flow. Each joins two sites, and moves with them.
class Sections {
public:
  /// The keys of a gauge that takes sections in either dimension.
  struct Settings {
    Sites across;

    void declare(Schema& schema, bool required = true) {
      schema.add("across", across, "m", "The two ends of each line.").required = required;
    }
    [[nodiscard]] std::size_t size() const { return across.all.size() / 2; }
  };

  static constexpr const char* noun = "line";
  static constexpr const char* key = "across";

  Sections(Setup& setup, const Settings& settings) : Sections(setup, key, settings.across) {}

  /// Takes the sites two by two, or refuses `setting`.
  Sections(Setup& setup, const std::string& setting, Sites ends);

  [[nodiscard]] int size() const { return static_cast<int>(ends_.size()) / 2; }
  [[nodiscard]] const Site& end(int section, int which) const { return ends_[2 * section + which]; }
  [[nodiscard]] double width(int section) const { return span(section).norm(); }

  /// Labels them "name 1", "name 2" and so on, at their upper or their lower ends.
  void label(Output& output, const std::string& name, bool above) const;

  /// Pa, at its middle.
  [[nodiscard]] double pressure(int section) const;

  /// m^3/s towards larger x; or towards larger y, if the line starts nearer level than upright.
  /// In round geometry, it is through the surface that the line sweeps.
  [[nodiscard]] double flow(int section) const { return carried(section, nullptr); }

  /// Whether both ends follow points. Its flow is then the kernel's, and not that of faces().
  [[nodiscard]] bool joins_points(int section) const {
    return end(section, 0).point >= 0 && end(section, 1).point >= 0;
  }

  /// Whatever a scheme moves through these faces adds up to what passes the line, where it is now.
  /// For lines round a region, that is just what the region gains. They last until the next call.
  [[nodiscard]] std::span<const FaceShare> faces(int section) const;

  /// What that flow carries of a scalar, and what diffuses the same way, in its unit times m^3/s.
  /// They are estimates from its present values, since only a scalar's type knows its own fluxes.
  [[nodiscard]] double carried(int section, const Scalar* scalar) const;
  [[nodiscard]] double diffused(int section, const Scalar& scalar) const;

  /// A scalar's mean over the line, or over the surface that it sweeps.
  [[nodiscard]] double mean(int section, const Scalar& scalar) const;

private:
  /// Spreads stations along a line, about half a cell apart, and returns how many.
  int set_stations(int section) const;
  [[nodiscard]] Vector start(int section) const;
  [[nodiscard]] Vector span(int section) const;

  const Model& model_;
  std::vector<Site> ends_;
  std::vector<double>
      factors_;  ///< From the flow towards each line's right to the one that counts.
  mutable std::vector<std::vector<FaceShare>> faces_;
  mutable Vectors stations_;
  mutable Sensors sensors_;
};

}  // namespace chyle
