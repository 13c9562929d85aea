#include "chains.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "chains.cpp"
#include <hwy/foreach_target.h>

#include <chyle/lanes-inl.hpp>

HWY_BEFORE_NAMESPACE();
namespace chyle::HWY_NAMESPACE {

template <class D>
HWY_INLINE void add_to(D d, double* sum, hn::Vec<D> more) {
  hn::StoreU(hn::LoadU(d, sum) + more, d, sum);
}

/// Calls `body(tag, k)` from `begin` up to `end`, on all threads if that is long enough to gain.
template <class Body>
HWY_INLINE void for_each_link(Team& team, int begin, int end, const Body& body) {
  if (team.size() == 1 || end - begin < 2048) {
    for_each_vector<double>(begin, end, body);
    return;
  }
  team.split(end - begin, [&](Range share) HWY_ATTR {
    for_each_vector<double>(begin + share.begin, begin + share.end, body);
  });
}

void chain_tension(const Chain& chain, const Vectors& position, Vectors& forces) {
  const double* stiffness = chain.stiffness.data();
  const double* rest = chain.rest[0].data();
  const double* stiffening = chain.rest[1].data();
  std::array<const double*, dimensions> x{};
  std::array<double*, dimensions> pull{};
  for (const int c : axes) {
    x[c] = &position(c, chain.first);
    pull[c] = &chain.work[c][2];
  }
  for_each_link(*chain.team, 0, chain.size(), [=](auto d, int k) HWY_ATTR {
    std::array<hn::Vec<decltype(d)>, dimensions> span{};
    auto squared = hn::Set(d, 1e-300);
    CHYLE_UNROLL for (int c = dimensions - 1; c >= 0; --c) {
      span[c] = hn::LoadU(d, x[c] + k + 1) - hn::LoadU(d, x[c] + k);
      squared = hn::MulAdd(span[c], span[c], squared);
    }
    const auto length = hn::Sqrt(squared);
    const auto stretch = length - hn::LoadU(d, rest + k);
    const auto linear = hn::LoadU(d, stiffness + k) * stretch;
    const auto per_length =
        hn::MulAdd(linear * stretch, stretch * hn::LoadU(d, stiffening + k), linear) / length;
    CHYLE_UNROLL for (int c = 0; c < dimensions; ++c) {
      hn::StoreU(per_length * span[c], d, pull[c] + k);
    }
  });
  for (const int c : axes) {
    double* force = &forces(c, chain.first);
    const double* along = pull[c];
    for_each_link(*chain.team, 0, chain.size() + 1, [=](auto d, int k) HWY_ATTR {
      add_to(d, force + k, hn::LoadU(d, along + k) - hn::LoadU(d, along + k - 1));
    });
  }
}

void chain_bending(const Chain& chain, const Vectors& position, Vectors& forces) {
  const auto second_difference = [](auto d, const double* at) HWY_ATTR {
    const auto centre = hn::LoadU(d, at);
    return (hn::LoadU(d, at - 1) - centre) + (hn::LoadU(d, at + 1) - centre);
  };
  const double* stiffness = chain.stiffness.data();
  for (const int c : axes) {
    const double* x = &position(c, chain.first);
    const double* rest = chain.rest[c].data();
    double* moment = &chain.work[c][2];
    for_each_link(*chain.team, 0, chain.size(), [=](auto d, int k) HWY_ATTR {
      const auto bend = hn::LoadU(d, rest + k) - second_difference(d, x + k);
      hn::StoreU(hn::LoadU(d, stiffness + k) * bend, d, moment + k);
    });
  }
  for (const int c : axes) {
    const double* moment = &chain.work[c][2];
    double* force = &forces(c, chain.first);
    for_each_link(*chain.team, -1, chain.size() + 1, [=](auto d, int k) HWY_ATTR {
      add_to(d, force + k, second_difference(d, moment + k));
    });
  }
}

void chain_tether(const Chain& chain, const Vectors& position, Vectors& forces) {
  const double* stiffness = chain.stiffness.data();
  for (const int c : axes) {
    const double* x = &position(c, chain.first);
    const double* rest = chain.rest[c].data();
    double* force = &forces(c, chain.first);
    for_each_link(*chain.team, 0, chain.size(), [=](auto d, int k) HWY_ATTR {
      add_to(d, force + k,
             hn::LoadU(d, stiffness + k) * (hn::LoadU(d, rest + k) - hn::LoadU(d, x + k)));
    });
  }
}

}  // namespace chyle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace chyle {

HWY_EXPORT(chain_tension);
HWY_EXPORT(chain_bending);
HWY_EXPORT(chain_tether);

void add_chain_tension(const Chain& chain, const Vectors& position, Vectors& forces) {
  if (chain.size() > 0) {
    HWY_DYNAMIC_DISPATCH(chain_tension)(chain, position, forces);
  }
}

void add_chain_bending(const Chain& chain, const Vectors& position, Vectors& forces) {
  if (chain.size() > 0) {
    HWY_DYNAMIC_DISPATCH(chain_bending)(chain, position, forces);
  }
}

void add_chain_tether(const Chain& chain, const Vectors& position, Vectors& forces) {
  if (chain.size() > 0) {
    HWY_DYNAMIC_DISPATCH(chain_tether)(chain, position, forces);
  }
}

}  // namespace chyle
#endif
