// Puts each module's cut sets in place of its variable, giving sets of events only.
#pragma once

#include "cut_sets.hpp"

namespace lambdatau {

class Splicer {
public:
    static CutSets flatten(const ModuleCutSets& parts) {
        const Diagram& diagram = parts.diagram;
        Splicer self(diagram.resources);
        std::vector<Index> roots;
        for (std::size_t m = 0; m < parts.graphs.size(); ++m) {
            const Graph& part = parts.graphs[m];
            Buffer<Index> flat(diagram.resources, part.size());
            flat[1] = 1;
            for (Index i = 2; i < part.size(); ++i) {
                diagram.resources->check();
                const Index input = diagram.modules[m].inputs[part.nodes[i].level];
                const Index low = flat[part.nodes[i].low], high = flat[part.nodes[i].high];
                flat[i] =
                    input < diagram.events
                        ? self.table_.find_or_add(input, low, high)
                        : self.or_else(self.followed_by(roots[input - diagram.events], high), low);
            }
            roots.push_back(flat[part.root]);
        }
        return {diagram.resources, diagram.events,
                reachable(diagram.resources, self.table_.nodes, roots.back())};
    }

private:
    explicit Splicer(const SharedResources& resources) : table_(resources, 2), cache_(resources) {}

    // Each set of f joined with each set of `tail`.
    Index followed_by(Index f, Index tail) {
        if (f == 0 || tail == 1) return f;
        if (f == 1) return tail;
        if (const Index known = cache_.find(f, tail); known != kNone) return known;
        cache_.step();
        const Node node = table_.nodes[f];
        const Index low = followed_by(node.low, tail), high = followed_by(node.high, tail);
        const Index result = table_.find_or_add(node.level, low, high);
        cache_.store(f, tail, result);
        return result;
    }

    // The sets of f and those of `rest`. The chain of low edges from f must end in "no sets",
    // which holds because a coherent module has no empty cut set; `tail` only hangs off high edges.
    Index or_else(Index f, Index rest) {
        if (f == 0) return rest;
        if (rest == 0) return f;
        const Node node = table_.nodes[f];
        return table_.find_or_add(node.level, or_else(node.low, rest), node.high);
    }

    NodeTable table_;
    OperationCache cache_;
};

}  // namespace lambdatau
