// Both stationary solvers on birth-and-death chains, whose answer is a product.
#include "../stationary.hpp"

#include <cstdio>
#include <random>

using namespace lambdatau;

int main() {
    const auto resources = std::make_shared<Resources>(std::size_t{1} << 30);
    std::mt19937 random(1);
    for (std::size_t n = 2; n < 14; ++n) {
        std::vector<double> up(n), down(n), exits(n), rates, expected(n, 1);
        for (std::size_t i = 0; i + 1 < n; ++i) {
            exits[i] += up[i] = 1 + random() % 3;
            exits[i + 1] += down[i + 1] = 2 + random() % 9;
            expected[i + 1] = expected[i] * up[i] / down[i + 1];
        }
        std::vector<std::int32_t> starts{0}, sources;
        for (std::size_t i = 0; i < n; ++i) {
            for (const std::size_t from : {i - 1, i + 1}) {
                if (from >= n) continue;
                sources.push_back(static_cast<std::int32_t>(from));
                rates.push_back(from < i ? up[from] : down[from]);
            }
            starts.push_back(static_cast<std::int32_t>(sources.size()));
        }
        const Inflows in{n, starts.data(), sources.data(), rates.data()};
        std::vector<double> weights(n), pairs(2 * n, 1);
        for (int turn = 0; turn < 20000; ++turn) sweep(in, exits.data(), 0, 0.1, pairs.data());
        for (std::size_t band = 1; band < n; ++band) {
            eliminate(resources, in, band, weights.data());
            for (std::size_t i = 0; i < n; ++i)
                for (const double found : {weights[i] / weights[0], pairs[2 * i + 1] / pairs[1]})
                    if (!(std::abs(found / expected[i] - 1) < 1e-9))
                        return std::printf("%zu states: wrong\n", n), 1;
        }
    }
    std::puts("stationary tests passed");
}
