// How often the top event begins, given how often each event begins and ends.
//
// A change of one variable changes the function where its two branches differ. In a coherent
// module the chance of that is a difference of the branches' chances. With negation, it is read
// from a second diagram that walks both branches at once.
#pragma once

#include <cmath>

#include "sensitivity.hpp"

namespace lambdatau {

struct Signal {
    Chance chance;
    double begins, ends;  // expected times an hour
};

class Intensity {
public:
    explicit Intensity(const Diagram& diagram)
        : diagram_(diagram), pairs_(diagram.resources, 2), known_(diagram.resources) {
        Index largest = 2;
        for (const Module& module : diagram.modules)
            largest = std::max(largest, module.graph.size());
        values_ = Buffer<Value>(diagram.resources, largest);
        const Module& last = diagram.modules.back();
        if (last.coherent) return;
        turns_ = Buffer<std::array<Index, 2>>(diagram.resources, last.graph.size());
        for (Index i = 2; i < last.graph.size(); ++i) {
            const Node& node = last.graph.nodes[i];
            turns_[i] = {only(node.low, node.high), only(node.high, node.low)};
        }
        pair_chances_ = Buffer<double>(diagram.resources, pairs_.nodes.size());
    }

    // `signals` holds the events, and has the modules added to it.
    Signal top(std::vector<Signal>& signals) {
        if (signals.size() != diagram_.events) throw std::invalid_argument("one signal an event");
        diagram_.resources->check();
        for (const Module& module : diagram_.modules)
            signals.push_back(module.coherent ? coherent(module, signals)
                                              : general(module, signals));
        return signals.back();
    }

private:
    struct Value : Signal {
        double cancelled;  // the size of what was subtracted on the way to `begins`
    };

    // `turn` gives the chances that a failure of node i's input mends it and fails it, and
    // the size of any numbers that it subtracted.
    template <class Turn>
    Value pass(const Module& module, const std::vector<Signal>& signals, const Turn& turn) {
        values_[0] = {{{1, 0}, 0, 0}, 0};
        values_[1] = {{{0, 1}, 0, 0}, 0};
        for (Index i = 2; i < module.graph.size(); ++i) {
            const Node& node = module.graph.nodes[i];
            const Signal& in = signals[module.inputs[node.level]];
            const Value &low = values_[node.low], &high = values_[node.high];
            const auto mean = [&](double a, double b) {
                return in.chance[0] * a + in.chance[1] * b;
            };
            const auto [mends, fails, size] = turn(i, low.chance, high.chance);
            values_[i] = {
                {{mean(low.chance[0], high.chance[0]), mean(low.chance[1], high.chance[1])},
                 mean(low.begins, high.begins) + in.begins * fails + in.ends * mends,
                 mean(low.ends, high.ends) + in.ends * fails + in.begins * mends},
                mean(low.cancelled, high.cancelled) + in.begins * size};
        }
        return values_[module.graph.root];
    }

    Signal coherent(const Module& module, const std::vector<Signal>& signals) {
        using Turn = std::array<double, 3>;
        const Value quick = pass(module, signals, [](Index, Chance low, Chance high) {
            return high[1] <= low[0] ? Turn{0, std::max(high[1] - low[1], 0.0), low[1]}
                                     : Turn{0, std::max(low[0] - high[0], 0.0), high[0]};
        });
        if (quick.cancelled <= 1e4 * quick.begins) return quick;
        // Too many digits were lost: again with twice as many.
        std::vector<std::array<DoubleDouble, 2>> chances;
        for (const Index input : module.inputs)
            chances.push_back(detail::widen(signals[input].chance));
        const int outcome = quick.chance[1] <= quick.chance[0];
        Buffer<DoubleDouble> wide(diagram_.resources, module.graph.size());
        evaluate(
            module.graph, outcome, [&](Index level) -> auto& { return chances[level]; }, wide);
        return pass(module, signals, [&](Index i, Chance, Chance) {
            const Node& node = module.graph.nodes[i];
            return Turn{0, std::abs(wide[node.high].minus(wide[node.low])), 0};
        });
    }

    Signal general(const Module& module, const std::vector<Signal>& signals) {
        pair_chances_[1] = 1;
        for (Index i = 2; i < pairs_.nodes.size(); ++i) {
            const Node& node = pairs_.nodes[i];
            const Chance& c = signals[module.inputs[node.level]].chance;
            pair_chances_[i] = c[0] * pair_chances_[node.low] + c[1] * pair_chances_[node.high];
        }
        return pass(module, signals, [&](Index i, Chance, Chance) {
            return std::array<double, 3>{pair_chances_[turns_[i][0]], pair_chances_[turns_[i][1]],
                                         0};
        });
    }

    // f and not g, both being nodes of the last module.
    Index only(Index f, Index g) {
        if (f == 0 || g == 1 || f == g) return 0;
        if (f == 1 && g == 0) return 1;
        if (const Index known = known_.find(f, g); known != kNone) return known;
        known_.step();
        const Graph& graph = diagram_.modules.back().graph;
        const Node a = graph.nodes[f], b = graph.nodes[g];
        const Index level = std::min(a.level, b.level);
        const Index low = only(a.level == level ? a.low : f, b.level == level ? b.low : g);
        const Index high = only(a.level == level ? a.high : f, b.level == level ? b.high : g);
        const Index result = low == high ? low : pairs_.find_or_add(level, low, high);
        known_.store(f, g, result);
        return result;
    }

    const Diagram& diagram_;
    NodeTable pairs_;
    OperationCache known_;
    Buffer<std::array<Index, 2>> turns_;
    Buffer<double> pair_chances_;
    Buffer<Value> values_;
};

}  // namespace lambdatau
