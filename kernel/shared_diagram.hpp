// The decision diagrams of many gates as one list of nodes, in which they share their parts.
//
// A change of one variable changes a function where its two branches differ. Without negation,
// the chance of that is a difference of the branches' chances. With negation, it is read from
// further nodes that walk both branches at once.
#pragma once

#include "builder.hpp"
#include "diagram.hpp"

namespace lambdatau {

// Values are numbered: false, true, the events, and then the nodes. A node is "if `selector` then
// `high` else `low`", and its selector is an event or the root of an independent module.
struct Decision {
    Index selector, low, high;
    // With negation: the values that hold where a failure of the selector mends it, and fails it.
    Index mends = kNone, fails = kNone;
};

class SharedDiagram {
public:
    // Of one gate.
    explicit SharedDiagram(const Diagram& diagram)
        : resources(diagram.resources), events(diagram.events), nodes(resources) {
        std::vector<Index> signals(events);
        for (Index e = 0; e < events; ++e) signals[e] = e + 2;
        for (const Module& module : diagram.modules) signals.push_back(add(module, signals));
        roots = {signals.back()};
    }

    // Of the `literals` of a builder, none with negation. The builder's first variables are the
    // events. Each later one stands for the literal whose position is given in `modules`.
    SharedDiagram(SharedResources shared, const Builder& builder, const std::vector<Index>& order,
                  const std::vector<Index>& literals, const std::vector<Index>& modules)
        : resources(std::move(shared)),
          events(builder.variables() - static_cast<Index>(modules.size())),
          nodes(resources) {
        const Bdd& bdd = builder.bdd();
        Buffer<Index> copies(resources, 2 * bdd.size());
        const auto copy = [&](Edge f, const auto& self) -> Index {
            if (f <= kTrue) return f;
            if (copies[f]) return copies[f];
            const auto [low, high] = bdd.cofactors(f, bdd.level(f));
            const Index variable = order.at(bdd.level(f));
            const Index selector =
                variable < events ? variable + 2 : roots.at(modules.at(variable - events));
            if (low == kFalse && high == kTrue) return selector;
            return copies[f] = push({selector, self(low, self), self(high, self)});
        };
        for (const Index literal : literals) roots.push_back(copy(builder.edge(literal), copy));
    }

    Index size() const { return static_cast<Index>(2 + events + nodes.size()); }

    const SharedResources resources;
    const Index events;
    List<Decision> nodes;
    std::vector<Index> roots;

private:
    Index push(const Decision& node) {
        if (size() == kNone - 1) throw OutOfMemory();
        nodes.push(node);
        return size() - 1;
    }

    Index add(const Module& module, const std::vector<Index>& signals) {
        resources->check();
        const Graph& graph = module.graph;
        const auto selector = [&](const Node& node) { return signals[module.inputs[node.level]]; };
        NodeTable pairs(resources, 2);
        Buffer<std::array<Index, 2>> turns(resources, module.coherent ? 0 : graph.size());
        if (!module.coherent) {
            OperationCache known(resources);
            for (Index i = 2; i < graph.size(); ++i) {
                const Node& node = graph.nodes[i];
                turns[i] = {only(graph, node.low, node.high, pairs, known),
                            only(graph, node.high, node.low, pairs, known)};
            }
        }
        const auto moved = [](Index i, Index first) { return i < 2 ? i : i - 2 + first; };
        const Index first_pair = size();
        for (Index i = 2; i < pairs.nodes.size(); ++i) {
            const Node& node = pairs.nodes[i];
            push({selector(node), moved(node.low, first_pair), moved(node.high, first_pair)});
        }
        const Index first = size();
        for (Index i = 2; i < graph.size(); ++i) {
            const Node& node = graph.nodes[i];
            Decision decision{selector(node), moved(node.low, first), moved(node.high, first)};
            if (!module.coherent) {
                decision.mends = moved(turns[i][0], first_pair);
                decision.fails = moved(turns[i][1], first_pair);
            }
            push(decision);
        }
        return moved(graph.root, first);
    }

    // f and not g, both being nodes of the graph.
    static Index only(const Graph& graph, Index f, Index g, NodeTable& pairs,
                      OperationCache& known) {
        if (f == 0 || g == 1 || f == g) return 0;
        if (f == 1 && g == 0) return 1;
        if (const Index found = known.find(f, g); found != kNone) return found;
        known.step();
        const Node a = graph.nodes[f], b = graph.nodes[g];
        const Index level = std::min(a.level, b.level);
        const bool in_f = a.level == level, in_g = b.level == level;
        const Index low = only(graph, in_f ? a.low : f, in_g ? b.low : g, pairs, known);
        const Index high = only(graph, in_f ? a.high : f, in_g ? b.high : g, pairs, known);
        const Index result = low == high ? low : pairs.find_or_add(level, low, high);
        known.store(f, g, result);
        return result;
    }
};

}  // namespace lambdatau
