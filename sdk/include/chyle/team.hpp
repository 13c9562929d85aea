#pragma once

#include <memory>

namespace chyle {

/// The indices from `begin` up to, but without, `end`.
struct Range {
  int begin = 0;
  int end = 0;
};

/// The run's threads. Work is shared out by index alone, so that a run repeats bit for bit.
class Team {
public:
  explicit Team(int size = 1);
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  [[nodiscard]] int size() const { return size_; }

  /// The part of 0..count that falls to one member. All but the last end on a multiple of 8.
  [[nodiscard]] Range share(int count, int member) const;

  /// Calls `body(member)` on every member, and waits for all. `body` must not throw.
  template <class Body>
  void run(const Body& body) {
    if (size_ == 1) {
      body(0);
    } else {
      dispatch([](const void* erased, int member) { (*static_cast<const Body*>(erased))(member); },
               &body);
    }
  }

  /// Calls `body(range)` on every member, with its share of 0..count.
  template <class Body>
  void split(int count, const Body& body) {
    run([&](int member) { body(share(count, member)); });
  }

private:
  struct Workers;

  void dispatch(void (*call)(const void*, int), const void* body);

  int size_;
  std::unique_ptr<Workers> workers_;
};

}  // namespace chyle
