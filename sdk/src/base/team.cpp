#include <sched.h>

#include <algorithm>
#include <atomic>
#include <chyle/subnormals.hpp>
#include <chyle/team.hpp>
#include <cstdint>
#include <thread>
#include <vector>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace chyle {
namespace {

/// How often to look before giving way: for about a millisecond if each member has a core, since
/// a thread that has given way answers late. With too few cores, spinning only holds up the others.
int patience_of(int members) {
  cpu_set_t allowed;
  const bool known = sched_getaffinity(0, sizeof allowed, &allowed) == 0;
  return known && members <= CPU_COUNT(&allowed) ? 30'000 : 100;
}

/// Waits until `counter` is no longer `old`: it spins, then gives way to other threads, and at
/// last sleeps.
void await_change(const std::atomic<std::uint32_t>& counter, std::uint32_t old, int patience,
                  bool may_sleep) {
  for (int tries = 0; counter.load(std::memory_order_acquire) == old; ++tries) {
    if (tries < patience) {
#if defined(__x86_64__)
      _mm_pause();
#endif
    } else if (tries < patience + 4'000 || !may_sleep) {
      std::this_thread::yield();
    } else {
      counter.wait(old, std::memory_order_acquire);
    }
  }
}

}  // namespace

struct Team::Workers {
  alignas(64) std::atomic<std::uint32_t> round{0};
  void (*call)(const void*, int) = nullptr;  ///< Null ends the workers.
  const void* body = nullptr;
  alignas(64) std::atomic<std::uint32_t> busy{0};
  alignas(64) int patience = 0;
  std::vector<std::jthread> threads;

  void work(int member) {
    [[maybe_unused]] const FlushSubnormals flush;
    for (std::uint32_t seen = 0;; ++seen) {
      await_change(round, seen, patience, true);
      if (call == nullptr) {
        return;
      }
      call(body, member);
      busy.fetch_sub(1, std::memory_order_release);
    }
  }

  void start_round() {
    round.fetch_add(1);
    round.notify_all();
  }

  ~Workers() {
    call = nullptr;
    start_round();
  }
};

Team::Team(int size) : size_(std::max(size, 1)), workers_(std::make_unique<Workers>()) {
  workers_->patience = patience_of(size_);
  for (int member = 1; member < size_; ++member) {
    workers_->threads.emplace_back([workers = workers_.get(), member] { workers->work(member); });
  }
}

Team::~Team() = default;

Range Team::share(int count, int member) const {
  const auto edge = [&](int index) {
    return index == size_ ? count : static_cast<int>(std::int64_t{count} * index / size_) / 8 * 8;
  };
  return {edge(member), edge(member + 1)};
}

void Team::dispatch(void (*call)(const void*, int), const void* body) {
  workers_->call = call;
  workers_->body = body;
  workers_->busy.store(size_ - 1, std::memory_order_relaxed);
  workers_->start_round();
  call(body, 0);
  while (const auto busy = workers_->busy.load(std::memory_order_acquire)) {
    await_change(workers_->busy, busy, workers_->patience, false);
  }
}

}  // namespace chyle
