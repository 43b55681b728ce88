// The AND of two large diagrams, a level at a time (after Ochi, Yasuoka and Yajima, 1993).
//
// Depth first, each step waits for memory that the step before it named. Here all the pairs of
// one level are known together, so their memory is fetched ahead of use.
#pragma once

#include <functional>
#include <optional>
#include <queue>

#include "bdd.hpp"

namespace lambdatau {

class Sweep {
public:
    Sweep(const SharedResources& resources, Bdd& bdd, std::size_t levels)
        : resources_(resources),
          bdd_(bdd),
          requests_(levels),
          pairs_(resources),
          seen_(resources, 64) {}

    // Gives kNone once `step_limit` is passed. The next call must then have the same operands,
    // and carries on from where this one stopped.
    Edge both(Edge f, Edge g, std::uint64_t step_limit) {
        if (!paused_) start(f, g);
        paused_ = false;
        while (!waiting_.empty()) {
            resources_->check();
            if (steps_ > step_limit) {
                paused_ = true;
                return kNone;
            }
            const Index level = waiting_.top();
            layers_.push_back({level, pairs_.size(), 0});
            waiting_.pop();
            expand(level);
        }
        for (auto layer = layers_.rbegin(); layer != layers_.rend(); ++layer) reduce(*layer);
        return pairs_[0].child[0];
    }

    std::uint64_t steps() const { return steps_; }
    bool paused() const { return paused_; }

private:
    static constexpr std::size_t kAhead = 16;
    struct Request {
        Edge f, g;    // once expanded, f is the index of the pair
        Index asker;  // twice a pair's index, plus the side that wants the answer
    };
    struct Pair {
        Edge f, g;  // once reduced, f is the result
        Edge child[2];
    };
    struct Layer {
        Index level;
        std::size_t from, to;  // its pairs
    };

    void start(Edge f, Edge g) {
        for (const Layer& layer : layers_) requests_[layer.level]->truncate(0);
        for (; !waiting_.empty(); waiting_.pop()) requests_[waiting_.top()]->truncate(0);
        layers_.clear();
        pairs_.truncate(0);
        pairs_.push({});  // receives the answer
        ask(f, g, 0);
    }

    void ask(Edge f, Edge g, Index asker) {
        if (f > g) std::swap(f, g);
        if (const Edge known = Bdd::obvious(f, g); known != kNone) {
            pairs_[asker >> 1].child[asker & 1] = known;
            return;
        }
        const Index level = std::min(bdd_.level(f), bdd_.level(g));
        auto& list = requests_[level];
        if (!list) list.emplace(resources_);
        if (list->size() == 0) waiting_.push(level);
        list->push({f, g, asker});
    }

    void expand(Index level) {
        const std::size_t from = pairs_.size();
        merge_equal(*requests_[level]);
        const std::size_t to = layers_.back().to = pairs_.size();
        if (to >= std::size_t{1} << 31) throw OutOfMemory();
        const auto fetch = [&](std::size_t i) {
            if (i >= to) return;
            prefetch(&bdd_.node(pairs_[i].f >> 1));
            prefetch(&bdd_.node(pairs_[i].g >> 1));
        };
        for (std::size_t i = from; i < to; ++i) {
            fetch(i + 2 * kAhead);
            if (i + kAhead < to)
                for (const Edge f : {pairs_[i + kAhead].f, pairs_[i + kAhead].g}) {
                    const Node& node = bdd_.node(f >> 1);
                    prefetch(&bdd_.node(node.low >> 1));
                    prefetch(&bdd_.node(node.high >> 1));
                }
            Pair& pair = pairs_[i];
            const auto [f0, f1] = bdd_.cofactors(pair.f, level);
            const auto [g0, g1] = bdd_.cofactors(pair.g, level);
            ask(f0, g0, static_cast<Index>(2 * i));
            ask(f1, g1, static_cast<Index>(2 * i + 1));
        }
        steps_ += to - from;
    }

    // Makes one pair for each distinct request.
    void merge_equal(List<Request>& requests) {
        int bits = 2;
        while ((std::size_t{1} << bits) < 2 * requests.size()) ++bits;
        const std::size_t size = std::size_t{1} << bits;
        if (seen_.size() < size) seen_ = Buffer<Index>(resources_, size);
        std::fill_n(&seen_[0], size, 0);
        for (std::size_t i = 0; i < requests.size(); ++i) {
            Request& request = requests[i];
            std::size_t at = mix(request.f, request.g) >> (64 - bits);
            while (seen_[at] &&
                   (pairs_[seen_[at]].f != request.f || pairs_[seen_[at]].g != request.g))
                at = (at + 1) & (size - 1);
            if (!seen_[at]) {
                seen_[at] = static_cast<Index>(pairs_.size());
                pairs_.push({request.f, request.g, {}});
            }
            request.f = seen_[at];
        }
    }

    void reduce(const Layer& layer) {
        resources_->check();
        for (std::size_t i = layer.from; i < layer.to; ++i) {
            if (i + kAhead < layer.to) {
                const Pair& next = pairs_[i + kAhead];
                bdd_.expect(layer.level, next.child[0], next.child[1]);
            }
            Pair& pair = pairs_[i];
            const Edge result =
                bdd_.joined(layer.level, pair.child[0], pair.child[1], pair.f, pair.g);
            pair.f = result;
        }
        const List<Request>& requests = *requests_[layer.level];
        for (std::size_t i = 0; i < requests.size(); ++i)
            pairs_[requests[i].asker >> 1].child[requests[i].asker & 1] = pairs_[requests[i].f].f;
    }

    SharedResources resources_;
    Bdd& bdd_;
    std::vector<std::optional<List<Request>>> requests_;  // by level
    std::priority_queue<Index, std::vector<Index>, std::greater<>> waiting_;
    std::vector<Layer> layers_;
    List<Pair> pairs_;
    Buffer<Index> seen_;
    std::uint64_t steps_ = 0;
    bool paused_ = false;
};

}  // namespace lambdatau
