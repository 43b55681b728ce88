// Variable order by weight flow, after Minato's dynamic weight assignment.
//
// A unit of weight flows from the output down to the variables not yet placed, and the variable
// that gathers most is placed next. Unlike Minato's even split, a gate here favours the inputs
// that are nearest to being fully placed, so that what has been opened is closed soon.
// The cost is variables x edges.
#pragma once

#include <cmath>

#include "circuit.hpp"

namespace lambdatau {

// An input's share is (1 / part of it still open)^finish x (its unplaced variables)^bulk.
// The open part is a count of variables or, `by_weight`, the mean over a gate's inputs.
inline std::vector<Index> flow_order(const Resources& resources, const Circuit& circuit,
                                     double finish, double bulk, bool by_weight) {
    const std::size_t variables = circuit.variables, signals = circuit.signals();
    const auto inputs = [&](std::size_t s) -> auto& {
        return circuit.gates[s - variables].literals;
    };
    std::vector<std::vector<Index>> users(signals);
    for (std::size_t s = variables; s < signals; ++s)
        for (const Index literal : inputs(s)) users[literal >> 1].push_back(static_cast<Index>(s));

    std::vector<char> above(signals);
    const auto for_each_above = [&](std::size_t variable, auto&& visit) {
        resources.check();
        above[variable] = 1;
        for (std::size_t s = variable; s < signals; ++s) {
            if (!above[s]) continue;
            above[s] = 0;
            for (const Index user : users[s]) above[user] = 1;
            visit(s);
        }
    };
    std::vector<double> size(signals), open(signals, 1), share(signals), flow(signals);
    for (std::size_t v = 0; v < variables; ++v)
        for_each_above(v, [&](std::size_t s) { ++size[s]; });
    std::vector<double> unplaced = size;
    const auto set_share = [&](std::size_t s) {
        const double part = std::max(open[s], 1e-12);  // keeps the power finite
        share[s] =
            unplaced[s] ? std::exp(bulk * std::log(unplaced[s]) - finish * std::log(part)) : 0;
    };
    for (std::size_t s = 0; s < signals; ++s) set_share(s);

    std::vector<Index> order;
    while (order.size() < variables) {
        std::fill(flow.begin(), flow.end(), 0);
        flow.back() = 1;
        for (std::size_t s = signals; s-- > variables;) {
            if (flow[s] == 0 || unplaced[s] == 0) continue;
            double total = 0;
            for (const Index literal : inputs(s)) total += share[literal >> 1];
            const double scale = flow[s] / total;
            for (const Index literal : inputs(s)) flow[literal >> 1] += scale * share[literal >> 1];
        }
        std::size_t best = variables;
        for (std::size_t v = 0; v < variables; ++v)
            if (unplaced[v] && (best == variables || flow[v] > flow[best])) best = v;
        order.push_back(static_cast<Index>(best));
        for_each_above(best, [&](std::size_t s) {
            open[s] = --unplaced[s] / size[s];
            if (by_weight && s >= variables) {
                double sum = 0;
                for (const Index literal : inputs(s)) sum += open[literal >> 1];
                open[s] = sum / static_cast<double>(inputs(s).size());
            }
            set_share(s);
        });
    }
    return order;
}

}  // namespace lambdatau
