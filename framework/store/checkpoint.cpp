#include "store/checkpoint.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <pthread.h>

#include <chyle/errors.hpp>
#include <mutex>

#include "files/file.hpp"
#include "store/seal.hpp"
#include "store/warning_json.hpp"

namespace chyle {
namespace {

constexpr int format = 3;

struct Hdf5Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void require(hid_t status, const std::string& name) {
  if (status < 0) {
    throw Hdf5Error(name);
  }
}

/// Closes an HDF5 object of any class.
class Handle {
public:
  explicit Handle(hid_t id, const std::string& name = {}) : id_(id) { require(id, name); }
  ~Handle() { H5Idec_ref(id_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  operator hid_t() const { return id_; }

private:
  hid_t id_;
};

std::mutex hdf5_turn;  // runs may share a process, and HDF5 is seldom thread-safe

// A child that was forked in another thread's turn would wait for ever.
[[maybe_unused]] const int forks_between_turns = pthread_atfork(
    [] { hdf5_turn.lock(); }, [] { hdf5_turn.unlock(); }, [] { hdf5_turn.unlock(); });

hid_t open_file(const std::filesystem::path& path, bool create) {
  H5dont_atexit();  // its clean-up crashes on a file that it has failed to write
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access, false, true);  // the run folder has a lock of its own
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  if (!create) {
    return H5Fopen(path.c_str(), H5F_ACC_RDONLY, access);
  }
  H5Pset_sieve_buf_size(access, 1 << 20);
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  H5Pset_userblock(creation, seal_bytes);
  return H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access);
}

template <class T>
hid_t type_of() {
  if constexpr (std::is_same_v<T, float>) {
    return H5T_NATIVE_FLOAT;
  } else if constexpr (std::is_same_v<T, double>) {
    return H5T_NATIVE_DOUBLE;
  } else if constexpr (std::is_same_v<T, int>) {
    return H5T_NATIVE_INT;
  } else if constexpr (std::is_same_v<T, char>) {
    return H5T_NATIVE_UCHAR;
  } else {
    return H5T_NATIVE_UINT64;
  }
}

/// Moves arrays to a file or from it, so that one list of the state serves both ways.
class Archive {
public:
  Archive(hid_t file, bool writing, int written_as = format)
      : file_(file), writing_(writing), older_(written_as < format) {}

  void transfer(const std::string& group, State& state) const {
    State::for_each_member([&](const char* name, auto& member) { transfer(group + name, member); },
                           state);
  }

  void transfer(const std::string& group, std::map<std::string, State::Array>& arrays) const {
    for (auto& entry : arrays) {
      if (const std::string name = group + "/" + entry.first; !predates(name)) {
        std::visit([&](auto& array) { transfer(name, array); }, entry.second);
      }
    }
  }

  void transfer(const std::string& name, std::vector<Warning>& warnings) const {
    if (predates(name)) {
      return;
    }
    std::string text = writing_ ? warnings_text(warnings) : "";
    transfer(name, text);
    if (!writing_) {
      const auto read = parse_warnings(text);
      require(read ? 0 : -1, name);
      warnings = *read;
    }
  }

  void transfer(Provenance& provenance) const {
    transfer("settings", provenance.settings);
    transfer("threads", &provenance.threads, {});
  }

  void transfer(const std::string& name, double& value) const { transfer(name, &value, {}); }

  /// A list takes the length that it was saved with.
  template <class List>
    requires requires(List list) { list.push_back({}); }
  void transfer(const std::string& name, List& list) const {
    if (!writing_) {
      const Handle set(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), name);
      list.resize(H5Sget_simple_extent_npoints(Handle(H5Dget_space(set))));
    }
    transfer(name, list.data(), {list.size()});
  }

  void transfer(const std::string& name, Vectors& vectors) const {
    transfer(name, vectors.data(), {dimensions, static_cast<hsize_t>(vectors.cols())});
  }

  void transfer(const std::string& name, VectorField& field) const {
    for (const int axis : axes) {
      transfer(name + "/" + axis_name(axis), field[axis]);
    }
  }

  void transfer(const std::string& name, Field& field) const {
    in_precision(field.grid().precision, [&]<class Real>(Real) {
      const auto view = field.view<Real>();
      const IndexBlock all = all_cells(field.grid()).grown(Grid::ghosts);
      std::vector<hsize_t> shape;
      std::vector<hsize_t> padded;
      for (const int axis : axes) {
        shape.push_back(all.end[axis] - all.begin[axis]);
        padded.push_back(axis == 0 ? shape.back() : view.step(axis - 1) / view.step(axis));
      }
      transfer(name, &view[all.begin], shape, padded);
    });
  }

private:
  /// Whether the file is of an older format, and lacks this. It then keeps its starting value.
  [[nodiscard]] bool predates(const std::string& name) const {
    return older_ && H5Lexists(file_, name.c_str(), H5P_DEFAULT) <= 0;
  }

  /// In memory, the shape is `padded`, if that is given.
  template <class T>
  void transfer(const std::string& name, T* data, const std::vector<hsize_t>& shape,
                const std::vector<hsize_t>& padded = {}) const {
    const int rank = static_cast<int>(shape.size());
    const Handle space(H5Screate_simple(rank, shape.data(), nullptr));
    const Handle memory(H5Scopy(space));
    if (!padded.empty()) {
      const std::array<hsize_t, dimensions> corner{};
      H5Sset_extent_simple(memory, rank, padded.data(), nullptr);
      H5Sselect_hyperslab(memory, H5S_SELECT_SET, corner.data(), nullptr, shape.data(), nullptr);
    }
    if (writing_) {
      const Handle link(H5Pcreate(H5P_LINK_CREATE));
      H5Pset_create_intermediate_group(link, 1);
      const Handle set(
          H5Dcreate2(file_, name.c_str(), type_of<T>(), space, link, H5P_DEFAULT, H5P_DEFAULT),
          name);
      require(H5Dwrite(set, type_of<T>(), memory, H5S_ALL, H5P_DEFAULT, data), name);
    } else {
      const Handle set(H5Dopen2(file_, name.c_str(), H5P_DEFAULT), name);
      require(H5Sextent_equal(Handle(H5Dget_space(set)), space) - 1, name);
      require(H5Dread(set, type_of<T>(), memory, H5S_ALL, H5P_DEFAULT, data), name);
    }
  }

  hid_t file_;
  bool writing_;
  bool older_;
};

void transfer_all(const Archive& archive, Checkpoint& checkpoint) {
  archive.transfer(checkpoint.provenance);
  archive.transfer("end", checkpoint.end);
  archive.transfer("", checkpoint.state);
  if (checkpoint.before_end) {
    archive.transfer("before_end/", *checkpoint.before_end);
  }
}

/// A bound on what the file takes for each part of a state.
struct StoredBytes {
  std::size_t operator()(double /*value*/) const { return 1024; }
  std::size_t operator()(const Vectors& all) const { return 1024 + sizeof(double) * all.size(); }
  std::size_t operator()(const std::vector<Warning>& all) const {
    return 1024 + warnings_text(all).size();
  }
  template <class Number>
  std::size_t operator()(const std::vector<Number>& all) const {
    return 1024 + sizeof(Number) * all.size();
  }
  std::size_t operator()(const Field& field) const {
    const std::size_t each =
        field.grid().precision == Precision::single ? sizeof(float) : sizeof(double);
    return 1024 + each * all_cells(field.grid()).grown(Grid::ghosts).count();
  }
  std::size_t operator()(const VectorField& field) const { return dimensions * (*this)(field.x); }
  std::size_t operator()(const std::map<std::string, State::Array>& arrays) const {
    std::size_t sum = 0;
    for (const auto& [name, array] : arrays) {
      sum += std::visit(*this, array);
    }
    return sum;
  }
  std::size_t operator()(const State& state) const {
    std::size_t sum = 0;
    State::for_each_member([&](const char*, const auto& member) { sum += (*this)(member); }, state);
    return sum;
  }
};

void write_draft(const std::filesystem::path& draft, Checkpoint checkpoint) {
  const Handle open(open_file(draft, true), "its start");
  const Handle scalar(H5Screate(H5S_SCALAR));
  require(
      H5Awrite(Handle(H5Acreate2(open, "format", H5T_NATIVE_INT, scalar, H5P_DEFAULT, H5P_DEFAULT)),
               H5T_NATIVE_INT, &format),
      "format");
  transfer_all({open, true}, checkpoint);
  require(H5Fflush(open, H5F_SCOPE_LOCAL), "the end");
}

/// 0 if it cannot be read.
int format_of(const std::filesystem::path& file) {
  int found = 0;
  try {
    const Handle open(open_file(file, false));
    const Handle attribute(H5Aopen(open, "format", H5P_DEFAULT));
    require(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) == 1 ? 0 : -1, "format");
    require(H5Aread(attribute, H5T_NATIVE_INT, &found), "format");
  } catch (const Hdf5Error&) {
    return 0;
  }
  return found;
}

}  // namespace

void write_checkpoint(const std::filesystem::path& file, const Checkpoint& checkpoint) {
  const std::scoped_lock lock(hdf5_turn);
  try {
    replace_file(file, [&](const File& draft) {
      // HDF5 does not recover from a failed write, so a full disk must show before it starts.
      draft.reserve(4096 + checkpoint.provenance.settings.size() + StoredBytes()(checkpoint.state) +
                    (checkpoint.before_end ? StoredBytes()(*checkpoint.before_end) : 0));
      write_draft(draft_of(file), checkpoint);
      write_seal(draft);
    });
  } catch (const Hdf5Error& error) {
    throw std::runtime_error(
        fmt::format("Cannot write {}: HDF5 failed at {}.", file.string(), error.what()));
  }
}

Provenance inspect_checkpoint(const std::filesystem::path& file) {
  const std::scoped_lock lock(hdf5_turn);
  const bool whole = seal_holds(file);
  if (const int found = format_of(file); found > format) {
    throw InputError(fmt::format(
        "{} has the newer format {}, and this version reads up to {}. Use a newer chyle.",
        file.string(), found, format));
  }
  if (!whole) {
    throw InputError(fmt::format(
        "{} is truncated or was altered: its checksum is wrong. Nothing was changed. Put back a "
        "good copy, or move it away to run again from the start.",
        file.string()));
  }
  Provenance provenance;
  Archive(Handle(open_file(file, false)), false).transfer(provenance);
  return provenance;
}

void read_checkpoint(const std::filesystem::path& file, Checkpoint& checkpoint) {
  const std::scoped_lock lock(hdf5_turn);
  const int written_as = format_of(file);
  try {
    const Handle open(open_file(file, false));
    if (H5Lexists(open, "before_end", H5P_DEFAULT) > 0) {
      checkpoint.before_end = checkpoint.state;
    }
    transfer_all({open, false, written_as}, checkpoint);
  } catch (const Hdf5Error& error) {
    throw InputError(
        fmt::format("{} does not fit this config and these plugins: '{}' is missing or "
                    "has another shape.",
                    file.string(), error.what()));
  }
}

}  // namespace chyle
