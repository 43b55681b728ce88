// A module's minimal cut sets, as a zero-suppressed diagram (Rauzy, 1993).
// Terminal 0 is "no sets" and terminal 1 is "the empty set".
#pragma once

#include <optional>

#include "diagram.hpp"

namespace lambdatau {

class Minimiser {
public:
    // Those of up to `order` inputs, if that is given. Throws OutOfSteps after so many `steps`.
    static Graph cut_sets(const SharedResources& resources, const Module& module,
                          std::uint64_t steps, std::optional<Index> order) {
        Minimiser self(resources, module.coherent);
        self.cache_.limit_steps(steps);
        const Graph& graph = module.graph;
        // With a limit, each pass gives the sets that are one longer than the last pass's.
        Buffer<Index> sets(resources, graph.size()), shorter(resources, order ? graph.size() : 0);
        for (Index pass = 0; pass <= order.value_or(0); ++pass) {
            if (order) std::swap(sets, shorter);
            const Buffer<Index>& rest = order ? shorter : sets;
            sets[1] = 1;
            for (Index i = 2; i < graph.size(); ++i) {
                const Node& node = graph.nodes[i];
                sets[i] = self.branch(node.level, sets[node.low],
                                      self.without(rest[node.high], rest[node.low]));
            }
        }
        return reachable(resources, self.table_.nodes, sets[graph.root]);
    }

private:
    Minimiser(const SharedResources& resources, bool coherent)
        : table_(resources, 2), cache_(resources), coherent_(coherent) {}

    Index branch(Index level, Index low, Index high) {
        return high ? table_.find_or_add(level, low, high) : low;
    }

    // The sets of f that hold no set of g. In a coherent function each set of g is itself a cut
    // set of f's function, so a minimal set of f can only hold it by being equal to it.
    Index without(Index f, Index g) {
        if (f == 0) return 0;
        const Node a = table_.nodes[f];
        while (table_.nodes[g].level < a.level) g = table_.nodes[g].low;
        if (g == 0) return f;
        if (f == g || g == 1) return 0;
        if (const Index known = cache_.find(f, g); known != kNone) return known;
        cache_.step();
        const Node b = table_.nodes[g];
        const bool level = a.level == b.level;
        const Index lacking = level ? b.low : g;  // the sets of g without this variable
        const Index low = without(a.low, lacking);
        Index high = level ? without(a.high, b.high) : a.high;
        if (!coherent_) high = without(high, lacking);
        const Index result = low == a.low && high == a.high ? f : branch(a.level, low, high);
        cache_.store(f, g, result);
        return result;
    }

    NodeTable table_;
    OperationCache cache_;
    bool coherent_;
};

// The cut sets of each module, in terms of its own inputs.
struct ModuleCutSets {
    explicit ModuleCutSets(const Diagram& of, std::uint64_t steps = ~std::uint64_t{0},
                           std::optional<Index> order = {})
        : diagram(of) {
        for (const Module& module : of.modules)
            graphs.push_back(Minimiser::cut_sets(of.resources, module, steps, order));
    }
    ModuleCutSets(const ModuleCutSets&) = delete;

    const Diagram& diagram;
    std::vector<Graph> graphs;
};

}  // namespace lambdatau
