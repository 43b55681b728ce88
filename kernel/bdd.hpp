// Binary decision diagrams with complement edges. Recursion is as deep as there are levels.
#pragma once

#include "tables.hpp"

namespace lambdatau {

// Twice a node's index, plus one if the function is negated.
using Edge = Index;
constexpr Edge kFalse = 0, kTrue = 1;

class Bdd {
public:
    explicit Bdd(const SharedResources& resources)
        : cache(resources), resources_(resources), table_(resources, 1) {}

    std::size_t size() const { return table_.nodes.size(); }
    Index level(Edge f) const { return table_.nodes[f >> 1].level; }
    const Node& node(std::size_t index) const { return table_.nodes[index]; }

    Edge branch(Index level, Edge low, Edge high) {
        if (low == high) return low;
        const Edge negated = low & 1;  // a stored low edge is never negated
        return table_.find_or_add(level, low ^ negated, high ^ negated) << 1 | negated;
    }

    Edge both(Edge f, Edge g) {
        if (f > g) std::swap(f, g);
        if (f == kFalse || (f ^ g) == 1) return kFalse;
        if (f == kTrue || f == g) return g;
        return expand(f, g);
    }
    Edge either(Edge f, Edge g) { return both(f ^ 1, g ^ 1) ^ 1; }

    // Drops the nodes that `roots` do not lead to, and renumbers `roots`.
    void collect_garbage(const std::vector<Edge*>& roots) {
        List<Node>& nodes = table_.nodes;
        Buffer<Index> moved(resources_, nodes.size());
        for (const Edge* root : roots) moved[*root >> 1] = 1;
        for (std::size_t i = nodes.size() - 1; i > 0; --i)
            if (moved[i]) moved[nodes[i].low >> 1] = moved[nodes[i].high >> 1] = 1;
        resources_->check();
        moved[0] = 0;
        const auto renumbered = [&](Edge f) { return moved[f >> 1] << 1 | (f & 1); };
        Index kept = 1;
        for (std::size_t i = 1; i < nodes.size(); ++i) {
            if (!moved[i]) continue;
            nodes[kept] = {nodes[i].level, renumbered(nodes[i].low), renumbered(nodes[i].high)};
            moved[i] = kept++;
        }
        for (Edge* root : roots) *root = renumbered(*root);
        nodes.truncate(kept);
        moved = Buffer<Index>();
        cache.clear();
        table_.reindex();
    }

    // The function without complement edges, so that no later pass has to subtract from 1.
    Graph plain(Edge root) const {
        Buffer<Index> copies(resources_, std::size_t{root | 1} + 1);
        Graph graph(resources_);
        graph.root = copy(root, copies, graph);
        return graph;
    }

    OperationCache cache;

private:
    Edge expand(Edge f, Edge g) {
        const Node a = table_.nodes[f >> 1], b = table_.nodes[g >> 1];
        if (const Edge known = cache.find(f, g); known != kNone) return known;
        cache.step();
        const Index top = std::min(a.level, b.level);
        const Edge f0 = a.level == top ? a.low ^ (f & 1) : f, f1 = a.level == top ? a.high ^ (f & 1) : f;
        const Edge g0 = b.level == top ? b.low ^ (g & 1) : g, g1 = b.level == top ? b.high ^ (g & 1) : g;
        cache.expect(std::min(f1, g1), std::max(f1, g1));
        prefetch(&table_.nodes[f1 >> 1]);
        prefetch(&table_.nodes[g1 >> 1]);
        const Edge low = both(f0, g0);
        Edge high;
        try {
            high = both(f1, g1);
        } catch (const OutOfSteps&) {
            // Refresh the finished half, so that a later attempt carries on from here.
            if (std::min(f0, g0) > kTrue) cache.store(std::min(f0, g0), std::max(f0, g0), low);
            throw;
        }
        const Edge result = low == f0 && high == f1   ? f
                            : low == g0 && high == g1 ? g
                                                      : branch(top, low, high);
        cache.store(f, g, result);
        return result;
    }

    Index copy(Edge f, Buffer<Index>& copies, Graph& graph) const {
        if (f <= kTrue) return f;
        if (copies[f]) return copies[f];
        resources_->check();
        const Node& from = table_.nodes[f >> 1];
        prefetch(&copies[from.high]);
        prefetch(&table_.nodes[from.high >> 1]);
        const Index low = copy(from.low ^ (f & 1), copies, graph);
        const Index high = copy(from.high ^ (f & 1), copies, graph);
        return copies[f] = graph.add({from.level, low, high});
    }

    SharedResources resources_;
    NodeTable table_;
};

}  // namespace lambdatau
