// Sums over cut sets in which one event happens while the others are already there, and random
// draws from those sums.
#pragma once

#include <random>

#include "cut_sets.hpp"

namespace lambdatau {

class WeightedSets {
public:
    WeightedSets(const CutSets& sets, std::vector<double> weights, std::vector<double> rates)
        : sets_(sets), weights_(std::move(weights)), rates_(std::move(rates)) {
        sets.require_one_per_event(weights_.size());
        sets.require_one_per_event(rates_.size());
        sums_ = sets.fold(Sums{0, 0}, Sums{1, 0}, [&](Index e, Sums low, Sums high) {
            return Sums{low[0] + weights_[e] * high[0],
                        low[1] + weights_[e] * high[1] + rates_[e] * high[0]};
        });
    }

    // The sum of each set's product of weights; and the same with each event in turn giving its
    // rate in place of its weight.
    using Sums = std::array<double, 2>;
    Sums sums() const { return sums_[sets_.graph.root]; }

    // For each event, the part of the first sum that comes from the sets that hold it.
    std::vector<double> parts() const {
        std::vector<double> parts(sets_.events);
        Buffer<double> above(sets_.resources, sets_.graph.size());
        above[sets_.graph.root] = 1;
        for (Index i = sets_.graph.root; i > 1; --i) {
            const Node& node = sets_.graph.nodes[i];
            above[node.low] += above[i];
            above[node.high] += above[i] * weights_[node.level];
            parts[node.level] += above[i] * weights_[node.level] * sums_[node.high][0];
        }
        return parts;
    }

    // Terms of one of those sums, each as likely as it is large. The event that gave its rate, if
    // `with_rate`, comes first.
    std::vector<EventSet> draw(std::size_t count, bool with_rate, std::uint64_t seed) const {
        if (!(sums()[with_rate] > 0)) throw std::invalid_argument("nothing to draw");
        std::mt19937_64 random(seed);
        std::vector<EventSet> drawn(count);
        for (EventSet& set : drawn) {
            bool wanted = with_rate;
            for (Index i = sets_.graph.root; i > 1;) {
                const Node& node = sets_.graph.nodes[i];
                const double by_rate = wanted ? rates_[node.level] * sums_[node.high][0] : 0;
                const double with = by_rate + weights_[node.level] * sums_[node.high][wanted];
                const double without = sums_[node.low][wanted];
                const double point =
                    static_cast<double>(random() >> 11) * 0x1p-53 * (with + without);
                const bool take = point < with || without == 0;
                if (take) set.push_back(node.level);
                if (take && point < by_rate) {
                    std::swap(set.front(), set.back());
                    wanted = false;
                }
                i = take ? node.high : node.low;
            }
        }
        return drawn;
    }

private:
    const CutSets& sets_;
    std::vector<double> weights_, rates_;
    Buffer<Sums> sums_;
};

}  // namespace lambdatau
