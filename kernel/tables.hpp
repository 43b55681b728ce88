// The flat hash tables under both kinds of decision diagram.
#pragma once

#include <algorithm>
#include <vector>

#include "resources.hpp"

namespace lambdatau {

using Index = std::uint32_t;
constexpr Index kNone = ~Index{0};

// Children always come before their parents, so a loop over the array is a bottom-up pass.
struct Node {
    Index level, low, high;
};
constexpr Node kTerminal{kNone, 0, 0};

inline std::uint64_t mix(Index a, Index b, Index c = 0) {
    std::uint64_t h = (std::uint64_t{a} << 32 | b) * 0x9E3779B97F4A7C15ull;
    return ((h ^ h >> 32) + c) * 0xD6E8FEB86659FD93ull;
}

inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
    __builtin_prefetch(address);
    __asm__ volatile("");  // or GCC finds the caller free of effects, and drops the call
#endif
}

// Keeps one copy of each node. A slot holds a node's index and, in the bits that the index
// leaves free, part of its hash: most probes that miss then never touch the node.
class NodeTable {
public:
    NodeTable(SharedResources resources, Index terminals)
        : nodes(resources),
          resources_(std::move(resources)),
          terminals_(terminals),
          slots_(resources_, 128) {
        for (Index i = 0; i < terminals; ++i) nodes.push(kTerminal);
        reindex();
    }

    Index find_or_add(Index level, Index low, Index high) {
        if (nodes.size() >= full_) reindex();
        const std::uint64_t hash = mix(low, high, level);
        const Index tag = tag_of(hash);
        Index at = home(hash);
        for (; slots_[at]; at = (at + 1) & mask_) {
            const Index index = slots_[at] ^ tag;
            if (index > mask_) continue;
            const Node& node = nodes[index];
            if (node.level == level && node.low == low && node.high == high) return index;
        }
        const auto index = static_cast<Index>(nodes.size());
        nodes.push({level, low, high});
        slots_[at] = tag | index;
        return index;
    }

    void expect(Index level, Index low, Index high) const {
        if (full_) prefetch(&slots_[home(mix(low, high, level))]);
    }

    // Must be called after `nodes` is edited.
    void reindex() {
        int bits = 7;
        while ((std::size_t{1} << bits) < nodes.size() * 2) ++bits;
        if (bits > 31) throw OutOfMemory();  // an edge has 31 bits for the index
        full_ = 0;                           // if allocation fails, the next call tries again
        // Never smaller, and cleared in place: fresh pages cost more than all the hashing.
        while ((std::size_t{1} << bits) < slots_.size()) ++bits;
        std::fill_n(&slots_[0], slots_.size(), 0);
        if (slots_.size() < std::size_t{1} << bits) slots_.grow(std::size_t{1} << bits);
        shift_ = 64 - bits;
        mask_ = (Index{1} << bits) - 1;
        for (std::size_t i = terminals_; i < nodes.size(); ++i) {
            if (i % 65536 == 0) resources_->check();
            if (i + 16 < nodes.size()) prefetch(&slots_[home(hash_of(nodes[i + 16]))]);
            const std::uint64_t hash = hash_of(nodes[i]);
            Index at = home(hash);
            while (slots_[at]) at = (at + 1) & mask_;
            slots_[at] = tag_of(hash) | static_cast<Index>(i);
        }
        full_ = slots_.size() / 8 * 5;
    }

    List<Node> nodes;

private:
    static std::uint64_t hash_of(const Node& n) { return mix(n.low, n.high, n.level); }
    Index home(std::uint64_t hash) const { return static_cast<Index>(hash >> shift_); }
    Index tag_of(std::uint64_t hash) const { return static_cast<Index>(hash) & ~mask_; }

    SharedResources resources_;
    Index terminals_;
    Buffer<Index> slots_;
    Index mask_ = 0;
    int shift_ = 0;
    std::size_t full_ = 0;
};

// Remembers recent results of one binary operation, and counts the steps that it takes.
// The first operand is never 0, which marks an empty entry.
class OperationCache {
public:
    explicit OperationCache(SharedResources resources)
        : resources_(std::move(resources)), entries_(resources_, 64) {}

    Index find(Index f, Index g) const {
        const Entry& entry = entries_[home(f, g)];
        return entry.f == f && entry.g == g ? entry.result : kNone;
    }
    void store(Index f, Index g, Index result) { entries_[home(f, g)] = {f, g, result}; }
    void expect(Index f, Index g) const { prefetch(&entries_[home(f, g)]); }

    // Call on each miss.
    void step() {
        if (++steps_ % 256 == 0) housekeeping();
    }
    void limit_steps(std::uint64_t total) { step_limit_ = total; }

private:
    struct Entry {
        Index f, g, result;
    };
    std::size_t home(Index f, Index g) const { return mix(f, g) >> shift_; }

    void housekeeping() {
        resources_->check();
        if (steps_ > step_limit_) throw OutOfSteps();
        const std::size_t size = entries_.size();
        if (steps_ < size * (size < (1 << 16) ? 1 : 4)) return;
        if (2 * size * sizeof(Entry) > resources_->spare() / 8) return;  // nodes need it more
        Buffer<Entry> old(resources_, 2 * size);
        std::swap(old, entries_);
        --shift_;
        for (std::size_t i = 0; i < size; ++i)
            if (old[i].f) store(old[i].f, old[i].g, old[i].result);
    }

    SharedResources resources_;
    Buffer<Entry> entries_;
    int shift_ = 64 - 6;
    std::uint64_t steps_ = 0, step_limit_ = ~std::uint64_t{0};
};

// A finished diagram of either kind: nodes 0 and 1 are the terminals, and edges are plain indices.
struct Graph {
    explicit Graph(const SharedResources& resources) : nodes(resources) {
        nodes.push(kTerminal);
        nodes.push(kTerminal);
    }
    Index size() const { return static_cast<Index>(nodes.size()); }
    Index add(const Node& node) {
        if (nodes.size() >= kNone) throw OutOfMemory();
        nodes.push(node);
        return size() - 1;
    }

    List<Node> nodes;
    Index root = 0;
};

// A copy of the nodes that `root` leads to.
inline Graph reachable(const SharedResources& resources, const List<Node>& nodes, Index root) {
    Buffer<Index> moved(resources, std::size_t{root} + 2);
    moved[root] = 1;
    for (Index i = root; i > 1; --i)
        if (moved[i]) moved[nodes[i].low] = moved[nodes[i].high] = 1;
    moved[0] = 0;
    moved[1] = 1;
    Graph graph(resources);
    for (Index i = 2; i <= root; ++i)
        if (moved[i])
            moved[i] = graph.add({nodes[i].level, moved[nodes[i].low], moved[nodes[i].high]});
    graph.root = moved[root];
    return graph;
}

}  // namespace lambdatau
