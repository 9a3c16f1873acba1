// Python's view of the search for risk-disjoint pairs. protocols.py documents each function.
#include "../gil.hpp"
#include "by_flows.hpp"
#include "by_limits.hpp"
#include "by_owners.hpp"

namespace risks {
namespace {

template <class T> std::vector<T> copy(const In<T> &array) {
  return {array.data(), array.data() + array.size()};
}

void require_ends(const Network &network, uint32_t source, uint32_t sink) {
  require(std::max(source, sink) < uint32_t(network.n) && source != sink, "no such vertex");
}

nb::tuple split(Value value) {
  return value >= NEVER ? nb::make_tuple(INT32_MAX, 0)
                        : nb::make_tuple(int64_t(value / GROUP), uint64_t(value % GROUP));
}

// Calls back into Python now and then from a search that runs without the interpreter's lock.
// What Python raises, as it does for Ctrl-C, ends the search.
class Heartbeat {
  static constexpr int64_t EVERY = 1 << 21;  // arcs, which take some hundredths of a second
  nb::handle callback;
  int64_t work = 0;

 public:
  explicit Heartbeat(nb::handle callback) : callback(callback) {}

  void count(int64_t arcs) {
    if ((work += arcs) < EVERY) return;
    work = 0;
    nb::gil_scoped_acquire locked;
    callback();
  }
};

// The work arrays of one thread.
struct Workspace {
  Row row;
  ByFlows by_flows{row};
  ByOwners by_owners{row};
  Resources unavoidable;
  Value bound = 0;

  explicit Workspace(const Network &network) : row(network) {}

  Value plain_flow() {
    row.closed.clear();
    return row.route({}, [&](int32_t a) { return row.capacity(a); });
  }

  // Only a group on both paths of some pair can be on every path.
  void start(int32_t source, int32_t sink, const Resources &exempt, bool may_share,
             Heartbeat &heartbeat) {
    row.start(source, sink);
    row.exempt.clear(), row.branched.clear(), unavoidable.clear();
    row.may_share = may_share, row.best = NEVER, row.best_pair = {};
    for (int32_t r : exempt) row.exempt.set(r, true);
    bound = plain_flow();
    require(bound < NEVER, "there is no pair, even without groups");
    for (int32_t group : row.shared(row.walks({}))) {
      const int64_t before = row.work;
      row.closed.clear(), row.close(group);
      if (row.is_group(group) && row.path([](int32_t) { return 0; }).empty())
        unavoidable.push_back(group), row.exempt.set(group, true);
      heartbeat.count(row.work - before);
    }
    if (!may_share && !unavoidable.empty()) bound = NEVER;
  }

  // The two searches take turns, and the first to finish has the proof.
  void search(int64_t limit, bool any_pair, Heartbeat &heartbeat) {
    if (bound >= NEVER) return;
    by_flows.start(), by_owners.start();
    int64_t lead = -HEAD_START * int64_t(row.network.m);
    for (row.work = 0; (bound = std::max(by_flows.bound(), by_owners.bound())) < row.best;) {
      if (row.work >= limit || (any_pair && row.best < NEVER)) return;
      const int64_t before = row.work;
      const bool is_flows = lead <= 0;
      is_flows ? by_flows.step() : by_owners.step();
      lead += (is_flows ? 1 : -1) * (row.work - before);
      heartbeat.count(row.work - before);
    }
    bound = row.best;
  }

  // The arcs that a pair can use if it is to cost no more than the best.
  std::vector<int32_t> corridor() {
    const Value slack = row.best % GROUP - plain_flow();
    const auto excess = [&](int32_t a) { return std::max(row.reduced(a), Value(0)); };
    const auto before = row.distances(row.source, false, excess);
    const auto after = row.distances(row.sink, true, excess);
    std::vector<int32_t> arcs;
    for (int32_t a = 0; a < row.network.m; ++a)
      if (before[row.network.tail[a]] + excess(a) + after[row.network.head[a]] <= slack)
        arcs.push_back(a);
    return arcs;
  }

  static constexpr int64_t HEAD_START = 64;  // searches of the whole network
};

// What each arc adds to each limited sum.
struct Weights {
  std::vector<Sums> of_sums;
};

// The same for questions with caps or with a first path.
struct LimitWorkspace {
  Row row;
  Budget budget;
  Constrained constrained;
  ByLimits by_limits{row, constrained};

  LimitWorkspace(const Network &network, const Weights &weights)
      : row(network), constrained(row, weights.of_sums, budget) {
    for (const Sums &weight : weights.of_sums) require_size(network.m, weight);
  }

  template <class Search>
  auto run(int32_t source, int32_t sink, const In<int64_t> &caps, int64_t limit, nb::handle beat,
           Search search) {
    require_ends(row.network, source, sink);
    require_size(constrained.weights.size(), caps);
    Heartbeat heartbeat(beat);
    return without_gil([&] {
      budget = {limit, [&](int64_t work) { heartbeat.count(work); }};
      row.start(source, sink), constrained.start(copy(caps));
      return search();
    });
  }
};

}  // namespace
}  // namespace risks

KERNEL_MODULE(MODULE_NAME, m) {
  using namespace risks;
  nb::class_<risks::Network>(m, "Network")
      .def("__init__", [](risks::Network *self, int32_t n, int32_t groups, int32_t resources,
                          In<int32_t> tail, In<int32_t> head, In<int64_t> cost, In<int32_t> user,
                          In<int32_t> used) {
        nb::gil_scoped_release unlocked;
        require_size(tail.size(), head, cost), require_size(user.size(), used);
        require_below(tail, n), require_below(head, n);
        require_below(user, tail.size()), require_below(used, resources);
        new (self) risks::Network(n, groups, resources, copy(tail), copy(head), copy(cost),
                                  copy(user), copy(used));
      });
  nb::class_<Workspace>(m, "Workspace")
      .def(nb::init<const risks::Network &>(), nb::keep_alive<1, 2>())
      .def("solve", [](Workspace &self, int32_t source, int32_t sink, In<int32_t> exempt,
                       bool may_share, int64_t limit, bool any_pair, nb::callable beat) {
        require_ends(self.row.network, source, sink);
        require_below(exempt, self.row.network.resources);
        Heartbeat heartbeat(beat);
        without_gil([&] {
          self.start(source, sink, copy(exempt), may_share, heartbeat);
          self.search(limit, any_pair, heartbeat);
        });
        const auto array = [](std::vector<int32_t> values) { return to_numpy(std::move(values)); };
        const Row &row = self.row;
        return nb::make_tuple(nb::make_tuple(array(row.best_pair[0]), array(row.best_pair[1])),
                              split(row.best), split(self.bound), array(self.unavoidable),
                              array(row.branched.marked()));
      })
      .def("path", [](Workspace &self, int32_t source, int32_t sink, In<int32_t> lost,
                      In<int32_t> dear) {
        Row &row = self.row;
        require_ends(row.network, source, sink);
        require_below(lost, row.network.resources), require_below(dear, row.network.resources);
        return to_numpy(without_gil([&] {
          row.start(source, sink), row.closed.clear(), row.branched.clear();
          for (int32_t r : copy(lost)) row.close(r);
          for (int32_t r : copy(dear)) row.branched.set(r, true);
          return row.path([&](int32_t a) { return GROUP * row.branched[row.network.link_of(a)]; });
        }));
      })
      .def("corridor", [](Workspace &self) {
        require(self.row.best < NEVER, "no pair has been found");
        return to_numpy(without_gil([&] { return self.corridor(); }));
      });
  nb::class_<Weights>(m, "Weights")
      .def("__init__", [](Weights *self, size_t sums, size_t arcs, In<int64_t> by_sum) {
        require_size(sums * arcs, by_sum);
        new (self) Weights();
        for (const int64_t *at = by_sum.data(); sums--; at += arcs)
          self->of_sums.emplace_back(at, at + arcs);
      });
  nb::class_<LimitWorkspace>(m, "LimitWorkspace")
      .def(nb::init<const risks::Network &, const Weights &>(), nb::keep_alive<1, 2>(),
           nb::keep_alive<1, 3>())
      .def("least", [](LimitWorkspace &self, int32_t source, size_t sum) {
        const std::vector<Sums> &weights = self.constrained.weights;
        require(uint32_t(source) < uint32_t(self.row.network.n), "no such vertex");
        require(sum < weights.size(), "no such sum");
        return to_numpy(without_gil([&] { return least_sums(self.row, weights[sum], source); }));
      })
      .def("path", [](LimitWorkspace &self, int32_t source, int32_t sink, In<int64_t> caps,
                      In<int32_t> lost, int64_t limit, nb::callable beat) -> nb::object {
        require_below(lost, self.row.network.resources);
        try {
          return to_numpy(self.run(source, sink, caps, limit, beat, [&] {
            return self.constrained.path_without(copy(lost), NEVER);
          }));
        } catch (OutOfWork) {
          return nb::none();
        }
      })
      .def("solve", [](LimitWorkspace &self, int32_t source, int32_t sink, In<int64_t> caps,
                       bool shortest_first, In<int32_t> first, In<int32_t> second, int64_t floor,
                       int64_t limit, nb::callable beat) {
        require_below(first, self.row.network.m), require_below(second, self.row.network.m);
        ByLimits &search = self.by_limits;
        const bool is_finished = self.run(source, sink, caps, limit, beat, [&] {
          return search.solve({copy(first), copy(second)}, floor, shortest_first);
        });
        const auto array = [](Arcs arcs) { return to_numpy(std::move(arcs)); };
        return nb::make_tuple(nb::make_tuple(array(search.best_pair[0]), array(search.best_pair[1])),
                              is_finished, search.least_total());
      });
}
