#include <chyle/plugin.hpp>

#include "xml_file.hpp"

namespace {

/// Writes the whole box and all points, and an index that ParaView opens as a series.
class Vtk final : public chyle::Diagnostic {
public:
  using Settings = chyle::NoSettings;

  Vtk(Settings /*none*/, chyle::Setup& setup)
      : name_(setup.name()),
        model_(setup.model()),
        written_(setup.keep("written", std::vector<std::uint64_t>(2))) {
    setup.output().file_bytes =
        20.0 * static_cast<double>(model_.grid.cells()) * model_.grid.copies() +
        20.0 * model_.points.size();
  }

  void sample(chyle::Sample& sample) override {
    if (sample.fields.empty()) {
      return;
    }
    std::uint64_t& frames = written_[0];
    std::uint64_t& index_bytes = written_[1];
    const std::array files{fmt::format("{}_grid_{:06}.vti", name_, frames),
                           fmt::format("{}_points_{:06}.vtp", name_, frames)};
    create_directories(sample.fields);
    write_grid(sample.fields / files[0]);
    write_points(sample.fields / files[1]);

    // The index grows at its end, so that a long run does not write it ever again.
    const std::filesystem::path index = sample.fields / (name_ + ".pvd");
    index_bytes = exists(index) ? index_bytes : 0;
    std::string entries = index_bytes > 0 ? ""
                                          : "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" "
                                            "version=\"1.0\">\n<Collection>\n";
    for (const int part : {0, 1}) {
      entries += fmt::format("<DataSet timestep=\"{:.12g}\" part=\"{}\" file=\"{}\"/>\n",
                             model_.state.time, part, files[part]);
    }
    chyle::write_from(index, index_bytes, {entries, "</Collection>\n</VTKFile>\n"});
    index_bytes += entries.size();
    ++frames;
  }

private:
  template <class Real>
  void gather() {
    const chyle::Grid& grid = model_.grid;
    const auto u = model_.state.velocity.x.view<Real>();
    const auto v = model_.state.velocity.y.view<Real>();
    const auto p = model_.state.pressure.view<Real>();
    const auto across_x = static_cast<Real>(0.25 / grid.x.spacing);
    const auto across_y = static_cast<Real>(0.25 / grid.y.spacing);
    const std::size_t columns = grid.x.cells;
    const auto gather_cell = [&](int i, int j) {
      const Real curl = across_x * (v(i + 1, j) + v(i + 1, j + 1) - v(i - 1, j) - v(i - 1, j + 1)) -
                        across_y * (u(i, j + 1) + u(i + 1, j + 1) - u(i, j - 1) - u(i + 1, j - 1));
      for (int copy = 0; copy < grid.copies(); ++copy) {
        const std::size_t cell = i + columns * (copy == 0 ? j : 2 * grid.y.cells - 1 - j);
        const Real sign = copy == 0 ? 1 : -1;
        velocity_[3 * cell] = static_cast<float>((u(i, j) + u(i + 1, j)) / 2);
        velocity_[3 * cell + 1] = static_cast<float>(sign * (v(i, j) + v(i, j + 1)) / 2);
        pressure_[cell] = static_cast<float>(p(i, j));
        vorticity_[cell] = static_cast<float>(sign * curl);
      }
    };
    model_.team.split(grid.x.cells, [&](chyle::Range share) {
      for (int i = share.begin; i < share.end; ++i) {
        for (int j = 0; j < grid.y.cells; ++j) {
          gather_cell(i, j);
        }
      }
    });
  }

  void write_grid(const std::filesystem::path& path) {
    const chyle::Grid& grid = model_.grid;
    pressure_.resize(grid.cells() * grid.copies());
    vorticity_.resize(pressure_.size());
    velocity_.resize(3 * pressure_.size());
    in_precision(grid.precision, [&]<class Real>(Real) { gather<Real>(); });

    const std::string extent =
        fmt::format("0 {} 0 {} 0 0", grid.x.cells, grid.y.cells * grid.copies());
    chyle::XmlFile file("ImageData");
    file.line(fmt::format(R"(<ImageData WholeExtent="{}" Origin="{} {} 0" Spacing="{} {} {}">)",
                          extent, grid.x.origin, grid.y.origin, grid.x.spacing, grid.y.spacing,
                          grid.x.spacing));
    file.line(fmt::format(
        "<Piece Extent=\"{}\">\n<CellData Scalars=\"pressure\" Vectors=\"velocity\">", extent));
    file.array("velocity", velocity_, 3);
    file.array("pressure", pressure_);
    file.array("vorticity", vorticity_);
    file.line("</CellData>\n</Piece>\n</ImageData>");
    file.write(path);
  }

  /// VTK's cells of one kind: their points, and where each ends.
  struct Cells {
    std::vector<std::int32_t> points;
    std::vector<std::int32_t> ends;

    void close() { ends.push_back(static_cast<std::int32_t>(points.size())); }

    void write(chyle::XmlFile& file, const char* tag) const {
      file.line(fmt::format("<{}>", tag));
      file.array("connectivity", points);
      file.array("offsets", ends);
      file.line(fmt::format("</{}>", tag));
    }
  };

  void write_points(const std::filesystem::path& path) const {
    std::vector<float> positions;
    std::vector<std::int32_t> owners;
    const auto add = [&](const chyle::Vector& at, int owner) {
      positions.insert(positions.end(),
                       {static_cast<float>(at.x()), static_cast<float>(at.y()), 0});
      owners.push_back(owner);
    };
    const chyle::Points& points = model_.points;
    for (int k = 0; k < points.size(); ++k) {
      add(model_.state.position.col(k), 0);
    }
    Cells lines;
    for (int structure = 0; const std::string& name : points.structures()) {
      const chyle::Region& whole = points.regions().at(name);
      for (const int k : whole) {
        owners[k] = structure;
      }
      for (const chyle::Curve& curve : whole.curves) {
        lines.points.insert(lines.points.end(), curve.points.begin(), curve.points.end());
        if (curve.closed && curve.period.isZero(0)) {
          lines.points.push_back(curve.points.front());
        }
        lines.close();
      }
      ++structure;
    }
    for (int owner = -1; const chyle::Swarm& swarm : model_.swarms) {
      for (const auto& at : swarm.position->colwise()) {
        if (at.allFinite()) {
          add(at, owner);
        }
      }
      --owner;
    }
    std::vector<bool> joined(owners.size());
    for (const int k : lines.points) {
      joined[k] = true;
    }
    Cells dots;
    for (int k = 0; k < std::ssize(owners); ++k) {
      if (!joined[k]) {
        dots.points.push_back(k);
        dots.close();
      }
    }

    chyle::XmlFile file("PolyData");
    file.line(
        fmt::format("<PolyData>\n<Piece NumberOfPoints=\"{}\" NumberOfVerts=\"{}\" "
                    "NumberOfLines=\"{}\">\n<PointData>",
                    owners.size(), dots.ends.size(), lines.ends.size()));
    file.array("structure", owners);
    file.line("</PointData>\n<Points>");
    file.array("Points", positions, 3);
    file.line("</Points>");
    dots.write(file, "Verts");
    lines.write(file, "Lines");
    file.line("</Piece>\n</PolyData>");
    file.write(path);
  }

  std::string name_;
  chyle::Model& model_;
  std::vector<std::uint64_t>& written_;  ///< The frames, and the index's length without its end.
  std::vector<float> velocity_;
  std::vector<float> pressure_;
  std::vector<float> vorticity_;
};

}  // namespace

CHYLE_PLUGIN(registry) {
  registry.add<Vtk>("vtk", "Fields and curves, for ParaView and the report's animation.");
}
