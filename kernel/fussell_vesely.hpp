// Fussell-Vesely importance: given the top event, the chance that a minimal cut set holding the
// event has occurred.
//
// The exact figure needs a new diagram for each input: the union of the cut sets that hold it.
// These are built most important first while the steps last; the rest get guaranteed bounds.
// An event's importance is the product of its own within its module and that module's in turn.
#pragma once

#include "bdd.hpp"
#include "minimal.hpp"
#include "sensitivity.hpp"

namespace lambdatau {

using Bounds = std::array<double, 2>;

// The unions of one module's cut sets.
class Unions {
public:
    Unions(const SharedResources& resources, const Module& module, const Graph& sets,
           const std::vector<Chance>& signals)
        : resources_(resources),
          module_(module),
          sets_(sets),
          bdd_(resources),
          logic_(resources, bdd_),
          whole_(resources, sets.size()),
          holding_(resources, sets.size()),
          upper_(resources, sets.size()),
          whole_upper_(resources, sets.size()),
          chances_(resources) {
        for (const Index input : module.inputs) at_level_.push_back(signals[input]);
        whole_upper_[1] = 1;
        for (Index i = 2; i < sets.size(); ++i)
            whole_upper_[i] = union_bound(sets.nodes[i], whole_upper_);
        chances_.push({1, 0});
    }

    // For each level, whether its input is a cut set by itself, and so in no other.
    std::vector<bool> singles() const {
        std::vector<bool> single(at_level_.size());
        for (Index i = sets_.root; i > 1; i = sets_.nodes[i].low)
            single[sets_.nodes[i].level] = sets_.nodes[i].high == 1;
        return single;
    }

    // Looser than `upper_bound`, but for all levels in one pass.
    std::vector<double> summed_bounds() const {
        std::vector<double> bounds(at_level_.size());
        Buffer<double> above(resources_, sets_.size());
        above[sets_.root] = 1;
        for (Index i = sets_.root; i > 1; --i) {
            const Node& node = sets_.nodes[i];
            const double failed = at_level_[node.level][1];
            const double with = failed == 0 ? 0 : above[i] * failed;  // `above` can be infinite
            above[node.low] += above[i];
            above[node.high] += with;
            if (whole_upper_[node.high] > 0) bounds[node.level] += with * whole_upper_[node.high];
        }
        return bounds;
    }

    // No less than the chance of the union of the sets that hold the input at `level`.
    double upper_bound(Index level) {
        resources_->check();
        for (Index i = 2; i < sets_.size(); ++i) {
            const Node& node = sets_.nodes[i];
            upper_[i] = node.level < level    ? union_bound(node, upper_)
                        : node.level == level ? at_level_[level][1] * whole_upper_[node.high]
                                              : 0;
        }
        return upper_[sets_.root];
    }

    // The chance of that union and the module's failure together. May throw OutOfSteps.
    double exact(Index level) {
        resources_->check();
        for (Index i = 2; i < sets_.size(); ++i) {
            const Node& node = sets_.nodes[i];
            holding_[i] = node.level < level
                              ? join(node.level, holding_[node.low], holding_[node.high])
                          : node.level == level ? bdd_.branch(level, kFalse, whole(node.high))
                                                : kFalse;
        }
        const Edge f =
            module_.coherent ? holding_[sets_.root] : logic_.both(holding_[sets_.root], function());
        for (std::size_t i = chances_.size(); i < bdd_.size(); ++i) {
            const Node& node = bdd_.node(i);
            const Chance& c = at_level_[node.level];
            chances_.push({c[0] * chance(node.low ^ 1) + c[1] * chance(node.high ^ 1),
                           c[0] * chance(node.low) + c[1] * chance(node.high)});
        }
        return chance(f);
    }

    OperationCache& work() { return logic_.cache; }

private:
    // Unions of cut sets are positively correlated, so taking them as independent overestimates.
    double union_bound(const Node& node, const Buffer<double>& bounds) const {
        return bounds[node.low] +
               at_level_[node.level][1] * bounds[node.high] * (1 - bounds[node.low]);
    }
    double chance(Edge f) const { return chances_[f >> 1][~f & 1]; }
    Edge join(Index level, Edge low, Edge high) {
        if (high == kFalse) return low;
        logic_.cache.step();
        return bdd_.branch(level, low, logic_.either(low, high));
    }
    Edge whole(Index f) {
        if (f > 1 && !whole_[f]) {
            const Node& node = sets_.nodes[f];
            const Edge low = whole(node.low), high = whole(node.high);
            whole_[f] = join(node.level, low, high);
        }
        return f > 1 ? whole_[f] : f;
    }
    Edge function() {
        if (function_ != kNone) return function_;
        const Graph& graph = module_.graph;
        Buffer<Edge> edges(resources_, graph.size());
        edges[1] = kTrue;
        for (Index i = 2; i < graph.size(); ++i) {
            logic_.cache.step();
            edges[i] = bdd_.branch(graph.nodes[i].level, edges[graph.nodes[i].low],
                                   edges[graph.nodes[i].high]);
        }
        return function_ = edges[graph.root];
    }

    SharedResources resources_;
    const Module& module_;
    const Graph& sets_;
    std::vector<Chance> at_level_;
    Bdd bdd_;
    CachedLogic logic_;
    Buffer<Edge> whole_, holding_;
    Buffer<double> upper_, whole_upper_;
    List<Chance> chances_;
    Edge function_ = kNone;
};

// For each input, bounds on the chance that the module has failed through a cut set holding it.
inline std::vector<Bounds> failure_through(const SharedResources& resources, const Module& module,
                                           const Graph& sets, const std::vector<Chance>& signals,
                                           std::uint64_t steps) {
    const auto slopes = module_sensitivity(resources, module, signals, 1);
    Unions unions(resources, module, sets, signals);
    const std::vector<bool> single = unions.singles();
    const std::vector<double> summed = unions.summed_bounds();
    std::vector<Bounds> bounds;
    std::vector<Index> open;
    for (Index level = 0; level < slopes.size(); ++level) {
        const double failed = signals[module.inputs[level]][1];
        const double both = failed * slopes[level].given[1];
        const double high = single[level] ? both : std::min(both, summed[level]);
        // An input that is failed and critical is in a cut set that has occurred, if coherent.
        const double low = module.coherent ? failed * std::max(slopes[level].birnbaum, 0.0) : 0;
        const bool known = single[level] || low >= high * (1 - 1e-14);
        bounds.push_back({known ? high : low, high});
        if (!known) open.push_back(level);
    }
    std::stable_sort(open.begin(), open.end(),
                     [&](Index a, Index b) { return bounds[a][1] > bounds[b][1]; });
    // Both ways of improving a bound pass over all the sets, at far less than a step a node.
    const std::uint64_t passes = steps / (sets.size() / 128 + 1);
    open.resize(std::min<std::uint64_t>(open.size(), passes));
    std::size_t next = 0;
    unions.work().limit_steps(steps);
    try {
        for (; next < open.size(); ++next) bounds[open[next]].fill(unions.exact(open[next]));
    } catch (const OutOfSteps&) {
        for (; next < open.size(); ++next)
            bounds[open[next]][1] = std::min(bounds[open[next]][1], unions.upper_bound(open[next]));
    }
    return bounds;
}

// Bounds on each event's importance, equal where it is exact. Each module may take `steps`.
inline std::vector<Bounds> fussell_vesely(const ModuleCutSets& parts,
                                          const std::vector<Chance>& events, std::uint64_t steps) {
    const Diagram& diagram = parts.diagram;
    const std::vector<Chance> signals = diagram.chances(events);
    std::vector<Bounds> result(signals.size(), Bounds{0, 0});
    result.back() = {1, 1};
    for (std::size_t m = diagram.modules.size(); m-- > 0;) {
        const Module& module = diagram.modules[m];
        const Bounds outer = result[diagram.events + m];
        const double own = signals[diagram.events + m][1];
        if (own == 0 || outer[1] == 0) continue;
        const auto inner =
            failure_through(diagram.resources, module, parts.graphs[m], signals, steps);
        for (std::size_t level = 0; level < inner.size(); ++level) {
            const double upper = std::min(inner[level][1] / own, 1.0);
            result[module.inputs[level]] = {outer[0] * std::min(inner[level][0] / own, upper),
                                            outer[1] * upper};
        }
    }
    result.resize(diagram.events);
    return result;
}

}  // namespace lambdatau
