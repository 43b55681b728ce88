// Binary decision diagrams with complement edges. Recursion is as deep as there are levels.
#pragma once

#include "tables.hpp"

namespace lambdatau {

// Twice a node's index, plus one if the function is negated.
using Edge = Index;
constexpr Edge kFalse = 0, kTrue = 1;

class Bdd {
public:
    explicit Bdd(const SharedResources& resources) : resources_(resources), table_(resources, 1) {}

    std::size_t size() const { return table_.nodes.size(); }
    Index level(Edge f) const { return table_.nodes[f >> 1].level; }
    const Node& node(std::size_t index) const { return table_.nodes[index]; }

    Edge branch(Index level, Edge low, Edge high) {
        if (low == high) return low;
        const Edge negated = low & 1;  // a stored low edge is never negated
        return table_.find_or_add(level, low ^ negated, high ^ negated) << 1 | negated;
    }

    // Starts fetching the memory that `branch` will need.
    void expect(Index level, Edge low, Edge high) const {
        table_.expect(level, low ^ (low & 1), high ^ (low & 1));
    }

    // f with the variable at `level`, which is at or above its root, set false and true.
    std::pair<Edge, Edge> cofactors(Edge f, Index level) const {
        const Node& top = node(f >> 1);
        if (top.level != level) return {f, f};
        return {top.low ^ (f & 1), top.high ^ (f & 1)};
    }

    // `branch`, without a look-up when the result is one of the operands f and g.
    Edge joined(Index level, Edge low, Edge high, Edge f, Edge g) {
        const std::pair<Edge, Edge> children{low, high};
        if (cofactors(f, level) == children) return f;
        return cofactors(g, level) == children ? g : branch(level, low, high);
    }

    // f and g, where f <= g, if that takes no work; else kNone.
    static Edge obvious(Edge f, Edge g) {
        if (f == kFalse || (f ^ g) == 1) return kFalse;
        return f == kTrue || f == g ? g : kNone;
    }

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
        table_.reindex();
    }

    // The function without complement edges, so that no later pass has to subtract from 1.
    Graph plain(Edge root) const {
        Buffer<Index> copies(resources_, std::size_t{root | 1} + 1);
        Graph graph(resources_);
        graph.root = copy(root, copies, graph);
        return graph;
    }

private:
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

// AND and OR depth first, with results remembered from one call to the next: the way for many
// small operations that overlap. For a few large ones, see Sweep.
class CachedLogic {
public:
    CachedLogic(const SharedResources& resources, Bdd& bdd) : cache(resources), bdd_(bdd) {}

    Edge both(Edge f, Edge g) {
        if (f > g) std::swap(f, g);
        if (const Edge known = Bdd::obvious(f, g); known != kNone) return known;
        const Index top = std::min(bdd_.level(f), bdd_.level(g));
        if (const Edge known = cache.find(f, g); known != kNone) return known;
        cache.step();
        const auto [f0, f1] = bdd_.cofactors(f, top);
        const auto [g0, g1] = bdd_.cofactors(g, top);
        cache.expect(std::min(f1, g1), std::max(f1, g1));
        const Edge low = both(f0, g0), high = both(f1, g1);
        const Edge result = bdd_.joined(top, low, high, f, g);
        cache.store(f, g, result);
        return result;
    }
    Edge either(Edge f, Edge g) { return both(f ^ 1, g ^ 1) ^ 1; }

    OperationCache cache;

private:
    Bdd& bdd_;
};

}  // namespace lambdatau
