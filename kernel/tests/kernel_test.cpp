// The kernel against truth tables on random circuits. Meant to be built with sanitizers.
#include <cstdio>
#include <numeric>
#include <random>
#include <set>

#include "../builder.hpp"
#include "../flow_order.hpp"
#include "../fussell_vesely.hpp"
#include "../evaluation.hpp"
#include "../rates.hpp"
#include "../splice.hpp"
#include "../truncate.hpp"

using namespace lambdatau;

namespace {

#define CHECK(condition)                                           \
    if (!(condition)) {                                            \
        std::printf("line %d: %s failed\n", __LINE__, #condition); \
        std::exit(1);                                              \
    }

using State = unsigned;  // one bit for each failed variable

bool near(double a, double b) { return std::abs(a - b) <= 1e-11 * (1 + std::abs(b)); }

Circuit random_circuit(std::mt19937& random, Index variables, Index count, bool coherent) {
    std::vector<Gate> gates;
    for (Index g = 0; g < count; ++g) {
        std::vector<Index> literals(2 + random() % 4);
        for (Index& literal : literals)
            literal = 2 * (random() % (variables + g)) + (!coherent && random() % 4 == 0);
        gates.push_back({static_cast<Index>(1 + random() % literals.size()), literals});
    }
    return {variables, gates};
}

bool holds(const Circuit& circuit, State state) {
    std::vector<bool> values;
    for (Index v = 0; v < circuit.variables; ++v) values.push_back(state >> v & 1);
    for (const Gate& gate : circuit.gates) {
        Index count = 0;
        for (const Index literal : gate.literals) count += values[literal >> 1] != (literal & 1);
        values.push_back(count >= gate.needed);
    }
    return values.back();
}

State state_of(const EventSet& events) {
    State state = 0;
    for (const Index event : events) state |= 1u << event;
    return state;
}

std::set<State> listed(const CutSets& sets) {
    std::set<State> states;
    Lister lister(sets);
    for (auto batch = lister.next(3); !batch.empty(); batch = lister.next(3))
        for (const EventSet& set : batch) CHECK(states.insert(state_of(set)).second);
    return states;
}

void check_circuit(unsigned seed, const SharedResources& resources) {
    std::mt19937 random(seed);
    const bool coherent = seed % 2;
    const Index variables = 2 + random() % 8;
    const Circuit circuit = random_circuit(random, variables, 1 + random() % 25, coherent);
    std::vector<Chance> chances;
    std::vector<double> costs;
    for (Index v = 0; v < variables; ++v) {
        const double p = (1 + random() % 99) / 100.0;
        chances.push_back({1 - p, p});
        costs.push_back(-std::log(p));
    }
    const auto weight = [&](State state) {
        double product = 1;
        for (Index v = 0; v < variables; ++v) product *= chances[v][state >> v & 1];
        return product;
    };
    std::vector<State> failing;
    std::set<State> minimal;
    double top = 0;
    for (State state = 0; state < 1u << variables; ++state) {
        if (!holds(circuit, state)) continue;
        failing.push_back(state);
        top += weight(state);
        const auto within = [&](State cut) { return (cut & state) == cut; };
        if (std::none_of(minimal.begin(), minimal.end(), within)) minimal.insert(state);
    }

    // Paused after every few steps, and collecting garbage from the start.
    const std::vector<Index> order = flow_order(*resources, circuit, seed % 5, 0.5, seed % 3);
    Builder builder(resources, circuit, order, 1);
    while (!builder.advance(builder.steps() + seed % 7)) {
    }
    Diagram diagram(resources, variables);
    diagram.add({builder.result(false), order, coherent});
    CHECK(near(diagram.probability(chances)[1], top));
    CHECK(diagram.possible(chances) == !failing.empty());

    const ModuleCutSets parts(diagram);
    const CutSets sets = Splicer::flatten(parts);
    CHECK(listed(sets) == minimal);
    const auto counts = sets.count_by_order(std::uint64_t{1} << 63);
    CHECK(std::accumulate(counts.begin(), counts.end(), std::size_t{0}) == minimal.size());
    double last = 0;
    for (const EventSet& set : sets.cheapest(costs, 1000)) {
        double cost = 0;
        for (const Index event : set) cost += costs[event];
        CHECK(minimal.count(state_of(set)) && cost >= last - 1e-12);
        last = cost;
    }
    std::set<State> pairs;
    for (const State cut : minimal)
        if (__builtin_popcount(cut) <= 2) pairs.insert(cut);
    CHECK(listed(Truncator::within(sets, std::vector<Truncator::Cost>(variables, 1), 2)) == pairs);

    constexpr std::size_t kTimes = 5;
    std::vector<double> given;
    double begins = 0;
    for (Index v = 0; v < variables; ++v) {
        for (const double value : {chances[v][0], chances[v][1], 1.0 + v, 0.5})
            given.insert(given.end(), kTimes, value);
        for (const State state : failing)
            if (!holds(circuit, state ^ 1u << v))
                begins +=
                    weight(state) / chances[v][state >> v & 1] * (state >> v & 1 ? 1.0 + v : 0.5);
    }
    const Program program(SharedDiagram(diagram), {0}, false);
    const std::vector<ComponentRow> table(variables);
    std::vector<std::int64_t> positions(variables);
    std::iota(positions.begin(), positions.end(), 0);
    for (const bool vectors : {false, true}) {
        double times[kTimes] = {}, out[3 * kTimes];
        evaluate(program,
                 {1, kTimes, times, table.data(), false, positions.data(), given.data(), out, nullptr},
                 vectors, 2);
        CHECK(near(out[2 * kTimes - 1], top) && near(out[3 * kTimes - 1], begins));
    }
    const CutSets short_sets = Splicer::flatten(ModuleCutSets(diagram, ~std::uint64_t{0}, 2));
    CHECK(listed(Truncator::within(short_sets, std::vector<Truncator::Cost>(variables, 1), 2)) ==
          pairs);

    const std::vector<double> ones(variables, 1);
    const WeightedSets weighted(sets, ones, ones);
    double sizes = 0;
    for (const State cut : minimal) sizes += __builtin_popcount(cut);
    CHECK(weighted.sums()[0] == minimal.size() && weighted.sums()[1] == sizes);
    const std::vector<double> parts_of_sum = weighted.parts();
    CHECK(std::accumulate(parts_of_sum.begin(), parts_of_sum.end(), 0.0) == sizes);
    if (sizes > 0)
        for (const EventSet& set : weighted.draw(5, seed % 3, seed))
            CHECK(minimal.count(state_of(set)));

    const auto slopes = sensitivity(diagram, chances);
    const auto shares = fussell_vesely(parts, chances, 1u << 30);
    for (Index v = 0; v < variables && top > 0; ++v) {
        double given[2] = {0, 0}, through = 0;
        for (const State state : failing) {
            given[state >> v & 1] += weight(state) / chances[v][state >> v & 1];
            const auto has_it = [&](State cut) { return cut >> v & 1 && (cut & state) == cut; };
            if (std::any_of(minimal.begin(), minimal.end(), has_it)) through += weight(state);
        }
        CHECK(near(slopes[v].given[0], given[0]) && near(slopes[v].given[1], given[1]));
        CHECK(near(slopes[v].birnbaum, given[1] - given[0]));
        CHECK(near(shares[v][0], through / top) && near(shares[v][1], through / top));
    }
}

// A build that runs out of memory at any point must carry on correctly once there is room.
void check_recovery(unsigned seed) {
    std::mt19937 random(seed);
    const Circuit circuit = random_circuit(random, 24, 80, false);
    std::vector<Index> order(24);
    std::iota(order.begin(), order.end(), 0);
    const std::vector<Chance> chances(24, Chance{0.6, 0.4});
    const auto solve = [&](bool starve) {
        const auto resources = std::make_shared<Resources>(std::size_t{1} << 30);
        Builder builder(resources, circuit, order, 1);
        std::size_t held = starve ? resources->spare() : 0;
        resources->take(held);
        for (bool done = false; !done;) {
            try {
                done = builder.advance(~std::uint64_t{0});
            } catch (const OutOfMemory&) {
                const std::size_t more = 500 + resources->spare() / 8;
                resources->give_back(more);
                held -= more;
            }
        }
        resources->give_back(held);
        Diagram diagram(resources, 24);
        diagram.add({builder.result(false), order, false});
        return diagram.probability(chances);
    };
    CHECK(solve(true) == solve(false));
}

}  // namespace

int main() {
    const auto resources = std::make_shared<Resources>(std::size_t{1} << 30);
    for (unsigned seed = 0; seed < 1500; ++seed) check_circuit(seed, resources);
    CHECK(resources->used() == 0);
    for (unsigned seed = 0; seed < 40; ++seed) check_recovery(seed);
    std::puts("kernel tests passed");
}
