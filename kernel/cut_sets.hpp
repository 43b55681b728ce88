// A family of sets of events: counted, summed, ranked and listed without being expanded.
#pragma once

#include <limits>

#include "minimal.hpp"

namespace lambdatau {

using EventSet = std::vector<Index>;

// A zero-suppressed diagram whose `level` is an event's number. Equal nodes need not be shared.
class CutSets {
public:
    CutSets(SharedResources shared, Index event_count, Graph family)
        : resources(std::move(shared)), events(event_count), graph(std::move(family)) {}

    // Folds the diagram: `join(event, low, high)` for each node, children first.
    template <class Value, class Join>
    Buffer<Value> fold(Value no_sets, Value empty_set, const Join& join) const {
        resources->check();
        Buffer<Value> values(resources, graph.size());
        values[0] = no_sets;
        values[1] = empty_set;
        for (Index i = 2; i < graph.size(); ++i) {
            const Node& node = graph.nodes[i];
            values[i] = join(node.level, values[node.low], values[node.high]);
        }
        return values;
    }

    // The sum over the sets of the product of their events' weights.
    double total(const std::vector<double>& weights) const {
        require_one_per_event(weights.size());
        return fold(0.0, 1.0, [&](Index event, double low, double high) {
            return weights[event] == 0 ? low : low + weights[event] * high;
        })[graph.root];
    }

    // How many sets have 0, 1, 2... events, modulo a number up to 2^63. Counts of any size follow
    // from several moduli.
    std::vector<std::uint64_t> count_by_order(std::uint64_t modulus) const {
        const Index longest = fold(Index{0}, Index{0}, [](Index, Index low, Index high) {
            return std::max(low, high + 1);
        })[graph.root];
        Buffer<std::uint64_t> now(resources, graph.size()), shorter(resources, graph.size());
        std::vector<std::uint64_t> counts;
        for (Index order = 0; order <= longest; ++order) {
            resources->check();
            now[1] = order == 0;
            for (Index i = 2; i < graph.size(); ++i) {
                const std::uint64_t sum = now[graph.nodes[i].low] + shorter[graph.nodes[i].high];
                now[i] = sum >= modulus ? sum - modulus : sum;
            }
            counts.push_back(now[graph.root]);
            std::swap(now, shorter);
        }
        return counts;
    }

    // The `count` sets of least summed cost, cheapest first.
    std::vector<EventSet> cheapest(const std::vector<double>& costs, std::size_t count) const {
        require_one_per_event(costs.size());
        const Buffer<double> best =
            fold(std::numeric_limits<double>::infinity(), 0.0,
                 [&](Index e, double low, double high) { return std::min(low, costs[e] + high); });
        struct Link {
            std::size_t previous;
            Index event;
        };
        struct Detour {
            double promise, spent;
            std::size_t path;
            Index node;
            bool operator<(const Detour& other) const { return promise > other.promise; }
        };
        List<Link> links(resources);
        links.push({0, 0});
        List<Detour> heap(resources);
        const auto offer = [&](const Detour& detour) {
            if (detour.node == 0) return;
            heap.push(detour);
            std::push_heap(&heap[0], &heap[0] + heap.size());
        };
        offer({best[graph.root], 0, 0, graph.root});
        std::vector<EventSet> found;
        while (found.size() < count && heap.size()) {
            resources->check();
            Detour at = heap[0];
            std::pop_heap(&heap[0], &heap[0] + heap.size());
            heap.truncate(heap.size() - 1);
            while (at.node != 1) {  // follow the cheapest way down, and note each way not taken
                const Node& node = graph.nodes[at.node];
                links.push({at.path, node.level});
                const double spent = at.spent + costs[node.level];
                const Detour with{spent + best[node.high], spent, links.size() - 1, node.high};
                const Detour without{at.spent + best[node.low], at.spent, at.path, node.low};
                const bool take = with.promise <= without.promise;
                offer(take ? without : with);
                at = take ? with : without;
            }
            EventSet& set = found.emplace_back();
            for (std::size_t link = at.path; link; link = links[link].previous)
                set.push_back(links[link].event);
        }
        return found;
    }

    // For each event, the set of least summed cost that holds it; empty if there is none.
    std::vector<EventSet> cheapest_with_each(const std::vector<double>& costs) const {
        require_one_per_event(costs.size());
        constexpr double kNever = std::numeric_limits<double>::infinity();
        const Buffer<double> below = fold(kNever, 0.0, [&](Index e, double low, double high) {
            return std::min(low, costs[e] + high);
        });
        struct Way {
            double cost;
            Index parent;
            bool high;
        };
        Buffer<Way> above(resources, graph.size());
        std::fill_n(&above[0], graph.size(), Way{kNever, 0, false});
        above[graph.root].cost = 0;
        std::vector<Way> best(events, Way{kNever, 0, true});
        for (Index i = graph.size() - 1; i > 1; --i) {
            const Node& node = graph.nodes[i];
            const double without = above[i].cost, with = without + costs[node.level];
            if (without < above[node.low].cost) above[node.low] = {without, i, false};
            if (with < above[node.high].cost) above[node.high] = {with, i, true};
            if (with + below[node.high] < best[node.level].cost)
                best[node.level] = {with + below[node.high], i, true};
        }
        std::vector<EventSet> found(events);
        for (Index e = 0; e < events; ++e) {
            resources->check();
            for (Way way = best[e]; way.parent; way = above[way.parent])
                if (way.high) found[e].push_back(graph.nodes[way.parent].level);
            for (Index i = best[e].parent ? graph.nodes[best[e].parent].high : 1; i > 1;) {
                const Node& node = graph.nodes[i];
                const bool take = costs[node.level] + below[node.high] <= below[node.low];
                if (take) found[e].push_back(node.level);
                i = take ? node.high : node.low;
            }
        }
        return found;
    }

    void require_one_per_event(std::size_t size) const {
        if (size != events) throw std::invalid_argument("one value an event");
    }

    const SharedResources resources;
    const Index events;
    Graph graph;
};

// Lists every set, a batch at a time, in constant memory.
class Lister {
public:
    explicit Lister(const CutSets& sets) : graph_(sets.graph) {
        if (graph_.root) pending_.push_back({graph_.root, 0});
    }

    std::vector<EventSet> next(std::size_t count) {
        std::vector<EventSet> batch;
        while (batch.size() < count && !pending_.empty()) {
            auto [node, length] = pending_.back();
            pending_.pop_back();
            path_.resize(length);
            for (; node != 1; node = graph_.nodes[node].high) {
                if (graph_.nodes[node].low)
                    pending_.push_back({graph_.nodes[node].low, path_.size()});
                path_.push_back(graph_.nodes[node].level);
            }
            batch.push_back(path_);
        }
        return batch;
    }

private:
    const Graph& graph_;
    std::vector<std::pair<Index, std::size_t>> pending_;
    EventSet path_;
};

}  // namespace lambdatau
