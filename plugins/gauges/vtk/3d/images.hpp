#pragma once

#include <chyle/scalar.hpp>
#include <chyle/sections.hpp>
#include <set>

#include "xml_file.hpp"

namespace chyle {

/// What a frame's .vti files hold: slices of the whole box, each in its true place, and on request
/// all of it.
class Images {
public:
  struct Settings {
    std::vector<std::string> slices{"xy", "xz", "yz"};
    Vector through = Vector::Zero();
    bool volume = false;

    void declare(Schema& schema) {
      schema.add("slices", slices, "The planes to write, by default all. Movies show the first.")
          .one_of({"xy", "xz", "yz"})
          .optional();
      schema.add("through", through, "m", "A place that they share. By default, the box's middle.")
          .optional();
      schema.add("volume", volume, "Whether to write the whole fields too, for ParaView.")
          .optional();
    }
  };

  Images(const Settings& settings, Setup& setup) : model_(setup.model()), names_(settings.slices) {
    const Grid& grid = model_.grid;
    const Vector through = setup.has("through") ? settings.through : grid.middle();
    require_inside(setup, "through", {{{.place = through}}});
    if (std::set(names_.begin(), names_.end()).size() < names_.size()) {
      setup.reject("slices", "names a plane twice. For a parallel one, add another diagnostic.");
    }
    if (settings.volume) {
      names_.emplace_back("volume");
    }
    for (const std::string& name : names_) {
      Image& image = images_.emplace_back(Image{name == "yz"   ? 0
                                                : name == "xz" ? 1
                                                : name == "xy" ? 2
                                                               : -1,
                                                grid.corner()});
      for (const int axis : axes) {
        image.cells.end[axis] = grid.axis(axis).cells * (grid.mirrors(axis) ? 2 : 1);
      }
      if (const int axis = image.across; axis >= 0) {
        const int cells = image.cells.end[axis];
        double level = grid.in_cells(through - grid.corner())[axis];
        level -= grid.axis(axis).periodic() ? cells * std::floor(level / cells) : 0;
        const int layer = std::clamp(static_cast<int>(std::floor(level - 0.5)), -1, cells - 1);
        image.cells = image.cells.with(axis, {layer, layer + 1});
        image.share = level - 0.5 - layer;
        image.origin[axis] = through[axis];
      }
    }
  }

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  [[nodiscard]] double bytes() const {
    double sum = 0;
    for (const Image& image : images_) {
      const std::size_t floats = (image.across < 0 ? 7 : 5) + model_.scalars.size();
      sum += 4 * static_cast<double>(floats) * static_cast<double>(image.cells.count());
    }
    return sum;
  }

  void write(std::size_t number, XmlFile& file) {
    const Image& image = images_[number];
    const Grid& grid = model_.grid;
    const VectorField& u = model_.state.velocity;
    Index extent = image.cells.end;
    if (image.across >= 0) {
      extent[image.across] = 0;
    }
    const auto centred = [&](int axis, const Index& at) {
      return (u[axis].in_whole_box(at) + u[axis].in_whole_box(shifted(at, axis, 1))) / 2;
    };
    // Anticlockwise, for a picture with the axis a to the right and b upwards.
    const auto curl = [&](int a, int b, const Index& at) {
      const auto slope = [&](int of, int along) {
        return (centred(of, shifted(at, along, 1)) - centred(of, shifted(at, along, -1))) /
               (2 * grid.axis(along).spacing);
      };
      return slope(b, a) - slope(a, b);
    };
    std::vector<float> values;
    file.begin_image(extent, image.origin, grid.spacings());
    file.rounded("velocity", gather(image, 3, centred, values), 3);
    file.rounded("pressure", gather(image, model_.state.pressure, values));
    if (image.across < 0) {
      const auto about = [&](int axis, const Index& at) {
        return curl((axis + 1) % 3, (axis + 2) % 3, at);
      };
      file.rounded("vorticity", gather(image, 3, about, values), 3);
    } else {
      const auto plane = axes_along({image.across, 0});
      const auto in_plane = [&](int /*component*/, const Index& at) {
        return curl(plane[0], plane[1], at);
      };
      file.rounded("vorticity", gather(image, 1, in_plane, values));
    }
    for (const Scalar* scalar : model_.scalars) {
      file.scalar(scalar->name(), gather(image, scalar->values(), values));
    }
    file.end_image();
  }

private:
  struct Image {
    int across;  ///< The axis across a slice; -1 for the volume.
    Vector origin;
    IndexBlock cells = {};  ///< In the whole box. A slice lies `share` of a cell beyond these.
    double share = 0;
  };

  /// In VTK's order, with x running fastest.
  template <class Value>
  static std::vector<float>& gather(const Image& image, int components, const Value& value,
                                    std::vector<float>& values) {
    const auto& [begin, end] = image.cells;
    values.resize(components * image.cells.count());
    image.cells.for_each([&](const Index& at) {
      std::size_t place = 0;
      for (int axis = 2; axis >= 0; --axis) {
        place = place * (end[axis] - begin[axis]) + at[axis] - begin[axis];
      }
      for (int component = 0; component < components; ++component) {
        const double own = value(component, at);
        values[components * place + component] = static_cast<float>(
            image.share > 0
                ? std::lerp(own, value(component, shifted(at, image.across, 1)), image.share)
                : own);
      }
    });
    return values;
  }

  static std::vector<float>& gather(const Image& image, const Field& field,
                                    std::vector<float>& values) {
    return gather(
        image, 1, [&](int /*component*/, const Index& at) { return field.in_whole_box(at); },
        values);
  }

  const Model& model_;
  std::vector<std::string> names_;
  std::vector<Image> images_;
};

/// A loop in 3D has no inside.
[[nodiscard]] inline bool is_drawn_backwards(const Points& /*points*/, const Curve& /*curve*/) {
  return false;
}
[[nodiscard]] inline bool is_drawn_filled(const Model& /*model*/, const Curve& /*loop*/) {
  return false;
}

}  // namespace chyle
