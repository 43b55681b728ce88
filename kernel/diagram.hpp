// The finished diagram of one top event, as a tree of independent modules, and its probability.
#pragma once

#include <array>

#include "tables.hpp"

namespace lambdatau {

// The chances that something is false [0] and true [1]. Keeping both, and only ever adding and
// multiplying them, keeps the relative precision of each however near 0 or 1 it is.
using Chance = std::array<double, 2>;

// Signals are numbered events first, then modules.
struct Module {
    Graph graph;
    std::vector<Index> inputs;  // the signal at each level
    bool coherent;              // no failure can mend it; true of every module but the last
};

// Gives each node the chance that it leads to terminal `outcome`, and returns the root's.
template <class Number, class ChanceAt>
Number evaluate(const Graph& graph, int outcome, const ChanceAt& chance_at,
                Buffer<Number>& values) {
    values[outcome] = Number{1};
    values[1 - outcome] = Number{0};
    for (Index i = 2; i < graph.size(); ++i) {
        const Node& node = graph.nodes[i];
        const auto& chance = chance_at(node.level);
        values[i] = chance[0] * values[node.low] + chance[1] * values[node.high];
    }
    return values[graph.root];
}

class Diagram {
public:
    Diagram(SharedResources shared, Index event_count)
        : resources(std::move(shared)), events(event_count), used_(event_count) {}
    Diagram(const Diagram&) = delete;

    // Modules come inputs first; the last one is the top event.
    void add(Module module) {
        if (!modules.empty() && !modules.back().coherent)
            throw std::invalid_argument("only the last module may be non-coherent");
        for (const Index input : module.inputs) {
            if (input >= used_.size() || used_[input])
                throw std::invalid_argument("a module's inputs must be its own");
            used_[input] = true;
        }
        used_.push_back(false);
        largest_ = std::max(largest_, module.graph.size());
        modules.push_back(std::move(module));
    }

    std::size_t nodes() const {
        std::size_t count = 0;
        for (const Module& module : modules) count += module.graph.size() - 2;
        return count;
    }

    // The events' chances, followed by the modules'. The last's chance of working may be left out.
    template <class Number>
    std::vector<std::array<Number, 2>> chances(std::vector<std::array<Number, 2>> signals,
                                               bool whole = true) const {
        if (signals.size() != events || modules.empty())
            throw std::invalid_argument("one chance an event");
        Buffer<Number> values(resources, largest_);
        for (const Module& module : modules) {
            resources->check();
            const auto at = [&](Index level) -> auto& { return signals[module.inputs[level]]; };
            const bool both = whole || &module != &modules.back();
            signals.push_back({both ? evaluate(module.graph, 0, at, values) : Number{0},
                               evaluate(module.graph, 1, at, values)});
        }
        return signals;
    }

    Chance probability(const std::vector<Chance>& event_chances) const {
        return chances(event_chances).back();
    }

    // Whether the top event can occur at all: tells a true zero from an underflow.
    bool possible(const std::vector<Chance>& event_chances) const {
        std::vector<std::array<Possible, 2>> signals;
        for (const Chance& c : event_chances)
            signals.push_back({Possible{c[0] > 0}, Possible{c[1] > 0}});
        return chances(std::move(signals)).back()[1].value;
    }

    const SharedResources resources;
    const Index events;
    std::vector<Module> modules;

private:
    struct Possible {
        bool value;
        Possible operator+(Possible other) const { return {value || other.value}; }
        Possible operator*(Possible other) const { return {value && other.value}; }
    };

    std::vector<bool> used_;
    Index largest_ = 2;
};

}  // namespace lambdatau
