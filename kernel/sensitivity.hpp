// How the top event depends on every event, from one pass up and one pass down each module.
#pragma once

#include "diagram.hpp"
#include "double_double.hpp"

namespace lambdatau {

struct Sensitivity {
    double birnbaum;              // P(top | failed) - P(top | working)
    std::array<double, 2> given;  // P(top | working), P(top | failed)
};

namespace detail {

// Adds amounts to ranges of levels. A difference array would be simpler, but it subtracts.
class RangeSums {
public:
    explicit RangeSums(std::size_t levels) : levels_(levels), sums_(2 * levels) {}
    void add(std::size_t from, std::size_t to, double amount) {
        for (from += levels_, to += levels_; from < to; from /= 2, to /= 2) {
            if (from & 1) sums_[from++] += amount;
            if (to & 1) sums_[--to] += amount;
        }
    }
    double at(std::size_t level) const {
        double sum = 0;
        for (level += levels_; level; level /= 2) sum += sums_[level];
        return sum;
    }

private:
    std::size_t levels_;
    std::vector<double> sums_;
};

// Two chances that add up to exactly 1, the smaller being the one to trust.
inline std::array<DoubleDouble, 2> widen(Chance c) {
    if (c[1] <= c[0]) return {DoubleDouble::sum(1, -c[1]), DoubleDouble{c[1]}};
    return {DoubleDouble{c[0]}, DoubleDouble::sum(1, -c[0])};
}

}  // namespace detail

// The sensitivity of "the module has value `outcome`" to the input at each level.
inline std::vector<Sensitivity> module_sensitivity(const SharedResources& resources,
                                                   const Module& module,
                                                   const std::vector<Chance>& signals,
                                                   int outcome) {
    const Graph& graph = module.graph;
    const std::size_t levels = module.inputs.size();
    // Birnbaum importance is a difference of near-equal chances, so these carry twice the digits.
    std::vector<std::array<DoubleDouble, 2>> chances;
    for (const Index input : module.inputs) chances.push_back(detail::widen(signals[input]));
    Buffer<DoubleDouble> below(resources, graph.size());
    evaluate(graph, outcome, [&](Index level) -> auto& { return chances[level]; }, below);

    std::vector<Sensitivity> result(levels, Sensitivity{0, {0, 0}});
    detail::RangeSums bypassing(levels);  // the paths that skip a level do not depend on it
    const auto level_of = [&](Index i) {
        return std::min<std::size_t>(graph.nodes[i].level, levels);
    };
    Buffer<DoubleDouble> reach(resources, graph.size());
    reach[graph.root] = {1};
    std::vector<DoubleDouble> slopes(levels, {0});  // with negation, terms of both signs
    bypassing.add(0, level_of(graph.root), below[graph.root].head);
    for (Index i = graph.root; i > 1; --i) {
        resources->check();
        const Node& node = graph.nodes[i];
        Sensitivity& here = result[node.level];
        slopes[node.level] = slopes[node.level] + reach[i] * (below[node.high] + -below[node.low]);
        for (const int value : {0, 1}) {
            const Index child = value ? node.high : node.low;
            const DoubleDouble onward = reach[i] * chances[node.level][value];
            here.given[value] += reach[i].head * below[child].head;
            reach[child] = reach[child] + onward;
            bypassing.add(node.level + 1, level_of(child), onward.head * below[child].head);
        }
    }
    for (std::size_t level = 0; level < levels; ++level) {
        result[level].birnbaum = slopes[level].head;
        for (double& given : result[level].given) given += bypassing.at(level);
    }
    return result;
}

// The sensitivity of the top event to each event, by the chain rule down the modules.
inline std::vector<Sensitivity> sensitivity(const Diagram& diagram,
                                            const std::vector<Chance>& events) {
    const std::vector<Chance> signals = diagram.chances(events);
    const double top = signals.back()[1];
    std::vector<Sensitivity> result(signals.size(), Sensitivity{0, {top, top}});
    result.back() = {1, {0, 1}};
    for (std::size_t m = diagram.modules.size(); m-- > 0;) {
        const Module& module = diagram.modules[m];
        const Sensitivity outer = result[diagram.events + m];
        const Chance own = signals[diagram.events + m];
        const bool mostly_failed = own[1] > own[0];
        const auto fails = module_sensitivity(diagram.resources, module, signals, 1);
        const auto works = outer.given[0] > 0 || mostly_failed
                               ? module_sensitivity(diagram.resources, module, signals, 0)
                               : std::vector<Sensitivity>(fails.size(), Sensitivity{0, {0, 0}});
        for (std::size_t level = 0; level < fails.size(); ++level) {
            Sensitivity& inner = result[module.inputs[level]];
            const double slope = mostly_failed ? -works[level].birnbaum : fails[level].birnbaum;
            inner.birnbaum =
                outer.birnbaum * (module.coherent ? std::max(slope, 0.0) : slope) + 0.0;
            for (const int value : {0, 1})
                inner.given[value] = outer.given[1] * fails[level].given[value] +
                                     outer.given[0] * works[level].given[value];
        }
    }
    result.resize(diagram.events);
    return result;
}

}  // namespace lambdatau
