// The exact union of a circuit's likely cut sets, and how sampled states lie against it.
#pragma once

#include "bdd.hpp"
#include "likely_sets.hpp"
#include "sampler.hpp"

namespace lambdatau {

class Cover {
public:
    Cover(const SharedResources& resources, const CutSets& sets, std::vector<Index> order,
          const std::vector<double>& chances)
        : order_(std::move(order)),
          graph_(united(resources, sets.graph, order_)),
          values_(resources, graph_.size()) {
        sets.require_one_per_event(chances.size());
        for (const Index variable : order_) chances_.push_back(chances.at(variable));
        const auto at = [&](Index level) { return Chance{1 - chances_[level], chances_[level]}; };
        evaluate(graph_, 1, at, values_);
    }

    double probability() const { return values_[graph_.root]; }
    Index nodes() const { return graph_.size(); }

    // How many of the failures that the sampler has kept lie outside.
    std::size_t outside(const Sampler& sampler) const {
        require_alike(sampler);
        std::size_t count = 0;
        for (std::size_t first = 0; first < sampler.kept.size(); first += order_.size()) {
            Index at = graph_.root;
            while (at > 1) {
                const Node& node = graph_.nodes[at];
                at = sampler.kept[first + order_[node.level]] ? node.high : node.low;
            }
            count += at == 0;
        }
        return count;
    }

    // Of one block of states drawn from within, how many are failures.
    std::size_t confirmed(Sampler& sampler) const {
        require_alike(sampler);
        sampler.draw();
        for (std::size_t state = 0; state < Sampler::kStates; ++state)
            for (Index at = graph_.root; at > 1;) {
                const Node& node = graph_.nodes[at];
                const bool high = sampler.random.uniform() * values_[at] <
                                  chances_[node.level] * values_[node.high];
                std::uint64_t& word = sampler.signals[order_[node.level]][state >> 6];
                word ^= ((word >> (state & 63) ^ std::uint64_t{high}) & 1) << (state & 63);
                at = high ? node.high : node.low;
            }
        return sampler.failures().size();
    }

private:
    static Graph united(const SharedResources& resources, const Graph& sets,
                        const std::vector<Index>& order) {
        std::vector<Index> levels(order.size());
        for (Index level = 0; level < order.size(); ++level) levels.at(order[level]) = level;
        Bdd bdd(resources);
        CachedLogic logic(resources, bdd);
        Buffer<Edge> edges(resources, sets.size());
        edges[1] = kTrue;
        for (Index i = 2; i < sets.size(); ++i) {
            const Node& node = sets.nodes[i];
            const Edge high = logic.either(edges[node.low], edges[node.high]);
            edges[i] = bdd.branch(levels.at(node.level), edges[node.low], high);
        }
        return bdd.plain(edges[sets.root]);
    }

    void require_alike(const Sampler& sampler) const {
        if (sampler.chances.size() != order_.size()) throw std::invalid_argument("another circuit");
    }

    std::vector<Index> order_;
    std::vector<double> chances_;  // by level
    Graph graph_;
    Buffer<double> values_;
};

}  // namespace lambdatau
