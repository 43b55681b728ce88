// Likely cut sets, their union and the sampler, against truth tables.
#include <cstdio>
#include <numeric>

#include "../cover.hpp"

using namespace lambdatau;

namespace {

constexpr Index kVariables = 8;

bool holds(const Circuit& circuit, unsigned state) {
    std::vector<bool> values;
    for (Index v = 0; v < kVariables; ++v) values.push_back(state >> v & 1);
    for (const Gate& gate : circuit.gates) {
        Index count = 0;
        for (const Index literal : gate.literals) count += values[literal >> 1] != (literal & 1);
        values.push_back(count >= gate.needed);
    }
    return values.back();
}

bool agrees(unsigned seed, const SharedResources& resources) {
    std::mt19937 random(seed);
    std::vector<Gate> gates;
    for (Index g = 0; g < 10; ++g) {
        std::vector<Index> literals(2 + random() % 3);
        for (Index& literal : literals)
            literal = 2 * (random() % (kVariables + g)) + (seed % 2 && random() % 4 == 0);
        gates.push_back({static_cast<Index>(1 + random() % literals.size()), literals});
    }
    const Circuit circuit(kVariables, gates);
    std::vector<Index> order(kVariables), costs;
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random);
    std::vector<double> chances;
    for (Index v = 0; v < kVariables; ++v) {
        costs.push_back(random() % 4);
        chances.push_back(0.8 / (1 << costs.back()));
    }
    const LikelySets likely(resources, circuit, order, chances, costs, random() % 7);
    const CutSets sets = likely.sets();
    const auto listed = Lister(sets).next(1000);
    double inside = 0, both = 0, outside = 0;
    for (unsigned state = 0; state < 1u << kVariables; ++state) {
        double chance = 1;
        for (Index v = 0; v < kVariables; ++v)
            chance *= state >> v & 1 ? chances[v] : 1 - chances[v];
        const bool covered = std::any_of(listed.begin(), listed.end(), [&](const EventSet& set) {
            return std::all_of(set.begin(), set.end(), [&](Index v) { return state >> v & 1; });
        });
        inside += chance * covered;
        (covered ? both : outside) += chance * holds(circuit, state);
    }
    const Cover cover(resources, sets, order, chances);
    Sampler sampler(circuit, chances, seed, 1 << 20);
    sampler.run(4);
    const auto near = [](double count, double trials, double chance) {
        return std::abs(count / trials - chance) < 2.5 / std::sqrt(trials);
    };
    return std::abs(cover.probability() - inside) < 1e-12 && outside <= likely.dropped() + 1e-12 &&
           (seed % 2 || std::abs(both - inside) < 1e-12) &&
           near(sampler.failed, sampler.tried, both + outside) &&
           near(cover.outside(sampler), sampler.tried_while_keeping, outside) &&
           (inside == 0 || near(cover.confirmed(sampler), Sampler::kStates, both / inside));
}

}  // namespace

int main() {
    const auto resources = std::make_shared<Resources>(std::size_t{1} << 30);
    for (unsigned seed = 0; seed < 300; ++seed)
        if (!agrees(seed, resources)) return std::printf("seed %u failed\n", seed);
    std::puts("cover tests passed");
}
