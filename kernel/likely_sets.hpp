// The likely cut sets of a circuit whose diagram is too large: built gate by gate, dropping each
// set whose cost passes a budget. A negated variable counts as true, which only widens the logic.
#pragma once

#include "circuit.hpp"
#include "cut_sets.hpp"

namespace lambdatau {

class LikelySets {
public:
    // `order` lists the variables from the root down. A set's cost is the sum of its variables'.
    LikelySets(const SharedResources& resources, const Circuit& circuit, std::vector<Index> order,
               const std::vector<double>& chances, const std::vector<Index>& costs, Index budget)
        : resources_(resources),
          order_(std::move(order)),
          table_(resources, 2),
          facts_(resources),
          unions_(resources),
          remainders_(resources),
          products_(resources, 1024),
          families_(2 * circuit.signals(), kNone),
          budget_(budget) {
        if (order_.size() != circuit.variables || chances.size() != order_.size() ||
            costs.size() != order_.size() || budget >= kNever)
            throw std::invalid_argument("one value a variable");
        facts_.push({0, kNever, 0});
        facts_.push({1, 0, 0});
        for (const Index variable : order_) {
            chances_.push_back(chances.at(variable));
            costs_.push_back(std::min(costs[variable], kNever));
            const bool kept = costs_.back() <= budget && chances_.back() > 0;
            families_[2 * variable] = kept ? branch(Index(costs_.size() - 1), 0, 1) : 0;
            families_[2 * variable + 1] = 1;
            dropped_ += kept ? 0 : chances_.back();
        }
        root_ = family(circuit, Index(2 * circuit.signals() - 2));
    }

    // No less than the chance that the output is true while no kept set is.
    double dropped() const { return dropped_; }

    CutSets sets() const {
        Graph named = reachable(resources_, table_.nodes, root_);
        for (Index i = 2; i < named.size(); ++i)
            named.nodes[i].level = order_[named.nodes[i].level];
        return {resources_, Index(order_.size()), std::move(named)};
    }

private:
    static constexpr Index kNever = 1 << 28;
    struct Facts {
        double chance;  // no less than that of the union
        Index least, most;
    };
    struct Product {
        Index f, g, budget, result;
        double dropped;
    };

    Index family(const Circuit& circuit, Index literal) {
        if (families_[literal] != kNone) return families_[literal];
        const Gate& gate = circuit.gates[(literal >> 1) - circuit.variables];
        const std::size_t size = gate.literals.size();
        const std::size_t needed = literal & 1 ? size + 1 - gate.needed : gate.needed;
        std::vector<Index> inputs, at_least(needed + 1, 0);
        for (const Index input : gate.literals)
            inputs.push_back(family(circuit, input ^ (literal & 1)));
        // The rarest first, since it leaves the least budget for the others.
        std::stable_sort(inputs.begin(), inputs.end(),
                         [&](Index f, Index g) { return facts_[f].least > facts_[g].least; });
        at_least[0] = 1;
        for (std::size_t i = 0; i < size; ++i)
            for (std::size_t k = std::min(needed, i + 1); k > 0 && k + size > needed + i; --k) {
                const Product more = both(at_least[k - 1], inputs[i], budget_);
                dropped_ += more.dropped;
                at_least[k] = either(at_least[k], more.result);
            }
        return families_[literal] = at_least[needed];
    }

    Index branch(Index level, Index low, Index high) {
        if (!high) return low;
        const Index node = table_.find_or_add(level, low, high);
        if (node == facts_.size()) {
            const Facts a = facts_[low], b = facts_[high];
            facts_.push({std::min(1.0, a.chance + chances_[level] * b.chance),
                         std::min(a.least, b.least + costs_[level]),
                         std::max(a.most, b.most + costs_[level])});
        }
        return node;
    }

    Node split(Index f, Index level) const {
        return table_.nodes[f].level == level ? table_.nodes[f] : Node{level, f, 0};
    }

    // The sets of f that hold no set of g.
    Index without(Index f, Index g) {
        if (facts_[f].most < facts_[g].least || f == 0) return f;
        const Node a = table_.nodes[f];
        while (table_.nodes[g].level < a.level) g = table_.nodes[g].low;
        if (g == 0) return f;
        if (f == g || g == 1) return 0;
        if (const Index known = remainders_.find(f, g); known != kNone) return known;
        remainders_.step();
        const Node b = split(g, a.level);
        const Index high = without(without(a.high, b.high), b.low);
        const Index result = branch(a.level, without(a.low, b.low), high);
        remainders_.store(f, g, result);
        return result;
    }

    Index either(Index f, Index g) {
        if (f > g) std::swap(f, g);
        if (f <= 1 || f == g) return f ? f : g;
        if (const Index known = unions_.find(f, g); known != kNone) return known;
        unions_.step();
        const Index level = std::min(table_.nodes[f].level, table_.nodes[g].level);
        const Node a = split(f, level), b = split(g, level);
        const Index high = either(without(a.high, b.low), without(b.high, a.low));
        const Index result = branch(level, either(a.low, b.low), high);
        unions_.store(f, g, result);
        return result;
    }

    Product both(Index f, Index g, std::int64_t budget) {
        if (f > g) std::swap(f, g);
        if (f == 0) return {};
        if (f == g) f = 1;
        const Facts x = facts_[f], y = facts_[g];
        const double ceiling = std::min(x.chance, y.chance);
        if (std::max(x.least, y.least) > budget) return {0, 0, 0, 0, ceiling};
        budget = std::min<std::int64_t>(budget, x.most + y.most);
        if (f == 1 && budget == y.most) return {0, 0, 0, g, 0};
        const auto slot = [&]() -> Product& {
            return products_[(mix(f, g, Index(budget)) >> 32) & (products_.size() - 1)];
        };
        if (const Product known = slot(); known.f == f && known.g == g && known.budget == budget)
            return known;
        count_step();
        const Index level = std::min(table_.nodes[f].level, table_.nodes[g].level);
        const Node a = split(f, level), b = split(g, level);
        const Product low = both(a.low, b.low, budget);
        Index high = 0;
        double lost = 0;
        for (const auto& [left, right] :
             {std::pair{a.high, b.high}, {a.high, b.low}, {a.low, b.high}}) {
            const Product part = both(left, right, budget - costs_[level]);
            high = either(high, part.result);
            lost += part.dropped;
        }
        const Index result = branch(level, low.result, without(high, low.result));
        lost = std::min(ceiling, low.dropped + chances_[level] * std::min(lost, 1.0));
        return slot() = {f, g, Index(budget), result, lost};
    }

    void count_step() {
        if (++steps_ % 256) return;
        resources_->check();
        const std::size_t size = products_.size();
        if (steps_ < 2 * size || 2 * size * sizeof(Product) > resources_->spare() / 4) return;
        products_.grow(2 * size);  // an entry's place is then one of two
        for (std::size_t i = 0; i < size; ++i) products_[size + i] = products_[i];
    }

    SharedResources resources_;
    std::vector<Index> order_, costs_;
    std::vector<double> chances_;
    NodeTable table_;
    List<Facts> facts_;
    OperationCache unions_, remainders_;
    Buffer<Product> products_;
    std::vector<Index> families_;  // by literal
    Index budget_, root_ = 0;
    double dropped_ = 0;
    std::size_t steps_ = 0;
};

}  // namespace lambdatau
