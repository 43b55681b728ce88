// Builds a circuit's diagram under one variable order, a slice of work at a time.
#pragma once

#include "circuit.hpp"
#include "sweep.hpp"

namespace lambdatau {

class Builder {
public:
    // `order` lists the variables from the root down.
    Builder(const SharedResources& resources, Circuit circuit, const std::vector<Index>& order,
            std::size_t collect_from = std::size_t{1} << 20)
        : circuit_(std::move(circuit)),
          bdd_(resources),
          sweep_(resources, bdd_, circuit_.variables),
          signals_(circuit_.signals(), kFalse),
          uses_(circuit_.signals()),
          collect_at_(collect_from) {
        if (order.size() != circuit_.variables) throw std::invalid_argument("incomplete order");
        for (Index level = 0; level < order.size(); ++level) {
            if (order[level] >= order.size() || signals_[order[level]] != kFalse)
                throw std::invalid_argument("an order lists each variable once");
            signals_[order[level]] = bdd_.branch(level, kFalse, kTrue);
        }
        for (const Gate& gate : circuit_.gates)
            for (const Index literal : gate.literals) ++uses_[literal >> 1];
    }

    // Works until done (true) or until `step_limit` steps have been taken in all (false).
    // After OutOfMemory or Stopped it may be called again.
    bool advance(std::uint64_t step_limit) {
        while (!done() && build_gate(circuit_.gates[gates_built()], step_limit)) {
        }
        return done();
    }

    // These literals are to outlast the gates that use them, for `edge`.
    void keep(const std::vector<Index>& literals) {
        for (const Index literal : literals) ++uses_.at(literal >> 1);
    }
    Edge edge(Index literal) const { return signals_.at(literal >> 1) ^ (literal & 1); }
    const Bdd& bdd() const { return bdd_; }

    Index variables() const { return circuit_.variables; }
    bool done() const { return steps_at_gate_.size() == circuit_.gates.size(); }
    std::uint64_t steps() const { return sweep_.steps(); }
    std::size_t gates_built() const { return steps_at_gate_.size(); }
    std::uint64_t steps_at_gate(std::size_t gate) const { return steps_at_gate_.at(gate); }

    Graph result(bool negated) const {
        if (!done()) throw std::logic_error("the diagram is not finished");
        return bdd_.plain(signals_.back() ^ Edge{negated});
    }

private:
    bool build_gate(const Gate& gate, std::uint64_t step_limit) {
        if (at_least_.empty()) start(gate);
        while (!waiting_.empty()) {
            // Counts too low to reach `needed` with the inputs that are left are of no use.
            const std::size_t left = waiting_.size() - 1;
            const std::size_t lowest = gate.needed > left ? gate.needed - left : 1;
            for (; count_ >= lowest; --count_)
                if (!count_input(step_limit)) return false;
            if (gate.needed > left) at_least_[lowest - 1] = kFalse;
            waiting_.pop_back();
            count_ = std::min<std::size_t>(gate.needed, gate.literals.size() - left + 1);
        }
        signals_[circuit_.variables + steps_at_gate_.size()] = at_least_.back();
        at_least_.clear();
        steps_at_gate_.push_back(steps());
        return true;
    }

    // at_least[k] becomes "if the next input then at_least[k - 1] else at_least[k]". Split on the
    // input this way, the work stops where the input's diagram does.
    bool count_input(std::uint64_t step_limit) {
        if (bdd_.size() >= collect_at_ && !sweep_.paused()) collect_garbage();
        while (halves_.size() < 2) {
            const Edge without = halves_.size() == 1;
            const Edge half =
                sweep_.both(waiting_.back() ^ without, at_least_[count_ - 1 + without], step_limit);
            if (half == kNone) return false;
            halves_.push_back(half);
        }
        const Edge neither = sweep_.both(halves_[0] ^ 1, halves_[1] ^ 1, step_limit);
        if (neither == kNone) return false;
        at_least_[count_] = neither ^ 1;
        halves_.clear();
        return true;
    }

    void start(const Gate& gate) {
        for (const Index literal : gate.literals) {
            waiting_.push_back(signals_[literal >> 1] ^ (literal & 1));
            if (--uses_[literal >> 1] == 0) signals_[literal >> 1] = kFalse;
        }
        // Taken deepest first, each input goes on top of the result so far instead of through it.
        std::stable_sort(waiting_.begin(), waiting_.end(),
                         [&](Edge f, Edge g) { return bdd_.level(f) < bdd_.level(g); });
        at_least_.assign(std::size_t{gate.needed} + 1, kFalse);
        at_least_[0] = kTrue;
        count_ = std::min<std::size_t>(gate.needed, 1);
    }

    void collect_garbage() {
        std::vector<Edge*> roots;
        for (std::vector<Edge>* edges : {&signals_, &waiting_, &at_least_, &halves_})
            for (Edge& edge : *edges) roots.push_back(&edge);
        bdd_.collect_garbage(roots);
        collect_at_ = std::max(collect_at_, 2 * bdd_.size());
    }

    Circuit circuit_;
    Bdd bdd_;
    Sweep sweep_;
    std::vector<Edge> signals_;
    std::vector<Index> uses_;
    std::vector<std::uint64_t> steps_at_gate_;
    std::size_t collect_at_;

    // The gate in hand: its inputs not yet taken, and "at least k of those taken" for each k.
    std::vector<Edge> waiting_, at_least_, halves_;
    std::size_t count_ = 0;
};

}  // namespace lambdatau
