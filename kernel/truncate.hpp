// Keeps the sets whose summed cost is within a budget: limits by order and by probability.
//
// A node gives the same answer over a whole interval of budgets, so the interval is what is
// remembered (Minato and others' interval-memoised backtracking).
#pragma once

#include <map>

#include "cut_sets.hpp"

namespace lambdatau {

class Truncator {
public:
    using Cost = std::int64_t;
    static constexpr Cost kLargest = Cost{1} << 60;

    static CutSets within(const CutSets& sets, const std::vector<Cost>& costs, Cost budget) {
        sets.require_one_per_event(costs.size());
        const auto outside = [](Cost cost) { return cost < 0 || cost >= kLargest; };
        if (outside(budget) || std::any_of(costs.begin(), costs.end(), outside))
            throw std::invalid_argument("cost out of range");
        Truncator self(sets, costs);
        const Index root = self.keep(sets.graph.root, budget).node;
        return {sets.resources, sets.events, reachable(sets.resources, self.table_.nodes, root)};
    }

    ~Truncator() { sets_.resources->give_back(known_.size() * kEntryBytes); }

private:
    static constexpr std::size_t kEntryBytes = 96;  // of a std::map entry, with its overhead
    struct Kept {
        Index node;
        Cost from, to;  // the same for any budget from `from` up to, but not including, `to`
    };

    Truncator(const CutSets& sets, const std::vector<Cost>& costs)
        : sets_(sets),
          costs_(costs),
          least_(sets.fold(
              kLargest, Cost{0},
              [&](Index e, Cost low, Cost high) { return std::min(low, costs[e] + high); })),
          table_(sets.resources, 2) {}

    Kept keep(Index f, Cost budget) {
        if (budget < least_[f]) return {0, -2 * kLargest, least_[f]};
        if (f == 1) return {1, 0, kLargest};
        const auto above = known_.upper_bound({f, budget});
        if (above != known_.end() && above->first.first == f && above->second.from <= budget)
            return above->second;
        sets_.resources->check();
        const Node node = sets_.graph.nodes[f];
        const Cost cost = costs_[node.level];
        const Kept low = keep(node.low, budget), high = keep(node.high, budget - cost);
        const Kept kept{high.node ? table_.find_or_add(node.level, low.node, high.node) : low.node,
                        std::max(low.from, high.from + cost), std::min(low.to, high.to + cost)};
        sets_.resources->take(kEntryBytes);
        known_[{f, kept.to}] = kept;
        return kept;
    }

    const CutSets& sets_;
    const std::vector<Cost>& costs_;
    Buffer<Cost> least_;
    NodeTable table_;
    std::map<std::pair<Index, Cost>, Kept> known_;
};

}  // namespace lambdatau
