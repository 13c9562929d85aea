#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <chyle/errors.hpp>
#include <chyle/points.hpp>
#include <chyle/structure.hpp>
#include <optional>

namespace CHYLE_SPACE {
namespace {

/// Finds "name", or "name[index]" among its `count(entry)` parts.
template <class Entry, class Count>
std::pair<const Entry&, std::optional<std::size_t>> look_up(
    const std::map<std::string, Entry>& entries, const std::string& text, const char* noun,
    Count count) {
  const std::size_t bracket = text.ends_with(']') ? text.find('[') : std::string::npos;
  const std::string name = text.substr(0, bracket);
  const auto found = entries.find(name);
  if (found == entries.end()) {
    const auto names = names_of(entries, [](auto& entry) { return entry.first; });
    throw InputError(
        fmt::format("names no {} that is laid out: '{}'.{}", noun, name, suggestion(name, names)));
  }
  if (bracket == std::string::npos) {
    return {found->second, std::nullopt};
  }
  std::size_t index = 0;
  const char* end = &text.back();
  const auto [stop, error] = std::from_chars(&text[bracket + 1], end, index);
  if (error != std::errc{} || stop != end || index >= count(found->second)) {
    throw InputError(fmt::format("names '{}', but {} has {} parts, counted from 0.", text, name,
                                 count(found->second)));
  }
  return {found->second, index};
}

}  // namespace

std::vector<std::vector<int>> Region::units() const {
  if (whole_parts == 0 || parts.empty()) {
    return parts.empty() ? std::vector<std::vector<int>>{points} : parts;
  }
  std::vector<std::vector<int>> units(whole_parts);
  for (std::size_t part = 0; part < parts.size(); ++part) {
    units[part_numbers[part]] = parts[part];
  }
  return units;
}

bool Region::paired() const {
  return !parts.empty() &&
         std::ranges::all_of(parts, [](const auto& part) { return part.size() == 2; });
}

std::vector<Segment> Region::segments() const {
  std::vector<Segment> found;
  for (const Curve& curve : curves) {
    for (std::size_t k = 1; k < curve.points.size(); ++k) {
      found.push_back({curve.points[k - 1], curve.points[k], curve.spacing, Vector::Zero()});
    }
    if (curve.closed) {
      found.push_back({curve.points.back(), curve.points.front(), curve.spacing, curve.period});
    }
  }
  return found;
}

std::vector<Corner> Region::corners() const {
  std::vector<Corner> found;
  for (const Curve& curve : curves) {
    const auto chain = Region{.curves = {curve}}.segments();
    for (std::size_t k = 1; k < chain.size(); ++k) {
      found.push_back({chain[k - 1], chain[k]});
    }
    if (curve.closed) {
      found.push_back({chain.back(), chain.front()});
    }
  }
  return found;
}

Region Points::region(const std::string& name) const {
  const auto [whole, index] =
      look_up(regions_, name, "region", [](const Region& region) { return region.parts.size(); });
  if (!index) {
    return whole;
  }
  Region part{name, whole.parts[*index], {}, {whole.parts[*index]}};
  part.part_numbers = {static_cast<int>(*index)};
  part.whole_parts = static_cast<int>(whole.parts.size());
  std::vector<bool> inside(size());
  for (const int k : part) {
    inside[k] = true;
  }
  for (const Curve& curve : whole.curves) {
    // A curve's first point may belong to what it is attached to.
    if (std::all_of(curve.points.begin() + 1, curve.points.end(),
                    [&](int k) { return inside[k]; })) {
      part.curves.push_back(curve);
    }
  }
  std::ranges::copy_if(
      whole.triangles, std::back_inserter(part.triangles),
      [&](const Triangle& one) { return inside[one[0]] && inside[one[1]] && inside[one[2]]; });
  return part;
}

Places Points::landmarks(const std::string& name) const {
  const auto [places, index] =
      look_up(landmarks_, name, "landmark", [](const Places& all) { return all.size(); });
  return index ? Places{places[*index]} : places;
}

std::vector<Segment> Points::segments_within(const Region& region) const {
  std::vector<Segment> found = region.segments();
  std::vector<bool> loose(size());
  for (const int k : region) {
    loose[k] = true;
  }
  for (const Segment& segment : found) {
    loose[segment.to] = false;  // a curve's first point may belong to what it is attached to
  }
  for (const std::string& name : structures_) {
    std::ranges::copy_if(regions_.at(name).segments(), std::back_inserter(found),
                         [&](const Segment& one) { return loose[one.from] && loose[one.to]; });
  }
  return found;
}

std::string Points::owner(int k) const {
  for (const std::string& name : structures_) {
    const Region& whole = regions_.at(name);
    for (std::size_t part = 0; part < whole.parts.size(); ++part) {
      if (std::ranges::count(whole.parts[part], k) > 0) {
        return fmt::format("{}[{}]", name, part);
      }
    }
    if (std::ranges::count(whole.points, k) > 0) {
      return name;
    }
  }
  return {};
}

Layout::Layout(Points& points, std::string name) : points_(points), whole_(points.regions_[name]) {
  whole_.name = name;
  points.structures_.push_back(std::move(name));
}

int Layout::add_point(const Vector& position, double length) {
  if (points_.size() == Points::limit) {
    throw InputError(fmt::format("structure.{} takes the model past the limit of {} points.",
                                 whole_.name, Points::limit));
  }
  whole_.points.push_back(points_.size());
  points_.starts_.push_back(position);
  points_.lengths_.push_back(length);
  return whole_.points.back();
}

void Layout::add_curve(Curve curve) {
  if (curve.points.size() < 2) {
    throw InputError(fmt::format("structure.{} has a curve of under two points.", whole_.name));
  }
  whole_.curves.push_back(std::move(curve));
}

std::vector<int> Layout::add_curve(const Places& positions, double spacing, bool closed,
                                   const Vector& period) {
  std::vector<int> indices;
  for (const Vector& position : positions) {
    indices.push_back(add_point(position, spacing));
  }
  add_curve({indices, spacing, closed, period});
  return indices;
}

void Layout::add_triangle(const Triangle& triangle) { whole_.triangles.push_back(triangle); }

void Layout::add_region(Region region) {
  region.name = whole_.name + "." + region.name;
  points_.regions_[region.name] = region;
}

void Layout::add_part(std::vector<int> points) { whole_.parts.push_back(std::move(points)); }

void Layout::name_region(const std::string& name, std::vector<std::vector<int>> parts) {
  Region region{whole_.name + "." + name, {}, {}, std::move(parts)};
  std::vector<bool> listed(points_.size());
  for (const auto& part : region.parts) {
    for (const int k : part) {
      if (!listed.at(k)) {
        listed[k] = true;
        region.points.push_back(k);
      }
    }
  }
  points_.regions_[region.name] = region;
}

void Layout::name_landmarks(const std::string& name, Places places) {
  points_.landmarks_[whole_.name + "." + name] = std::move(places);
}

}  // namespace CHYLE_SPACE
