// The stationary distribution of an irreducible chain. Neither method subtracts.
#pragma once

#include <cmath>

#include "tables.hpp"

namespace lambdatau {

// Row i lists the states with a rate into i. There is no diagonal.
struct Inflows {
    std::size_t states;
    const std::int32_t *starts, *sources;
    const double* rates;
};

// State elimination (Grassmann, Taksar and Heyman) where no rate spans more than `band` states.
// The weights come out in proportion, not normalised.
inline void eliminate(const SharedResources& resources, const Inflows& in, std::size_t band,
                      double* weights) {
    const std::size_t n = in.states, width = std::min(n, 2 * band + 1);
    const auto first = [&](std::size_t i) { return i > band ? i - band : 0; };
    Buffer<double> cells(resources, n * width), exits(resources, n);
    const auto row = [&](std::size_t i) { return &cells[i * width - first(i)]; };
    for (std::size_t to = 0; to < n; ++to)
        for (auto k = in.starts[to]; k < in.starts[to + 1]; ++k) {
            const auto from = static_cast<std::size_t>(in.sources[k]);
            if (from >= n || from < first(to) || to < first(from))
                throw std::invalid_argument("outside the band");
            row(from)[to] += in.rates[k];
        }
    for (std::size_t k = n - 1; k > 0; --k) {
        resources->check();
        double* const onward = row(k);
        for (std::size_t j = first(k); j < k; ++j) exits[k] += onward[j];
        exits[k] = std::max(exits[k], 1e-300);
        for (std::size_t j = first(k); j < k; ++j) onward[j] /= exits[k];
        for (std::size_t i = first(k); i < k; ++i) {
            double* const own = row(i);
            if (const double entry = own[k]; entry > 0)
                for (std::size_t j = first(k); j < k; ++j) own[j] += entry * onward[j];
        }
    }
    weights[0] = 1;
    std::size_t lost = 0;  // the weights before this have underflowed
    for (std::size_t k = 1; k < n; ++k) {
        double inflow = 0;
        for (std::size_t i = first(k); i < k; ++i) inflow += weights[i] * row(i)[k];
        const bool overflowing = inflow > 1e30 * exits[k];
        weights[k] = overflowing ? 1 : inflow / exits[k];
        if (!overflowing) continue;
        for (std::size_t i = lost; i < k; ++i) weights[i] *= exits[k] / inflow;
        while (weights[lost] == 0) ++lost;
    }
}

// One Gauss-Seidel sweep of two vectors, side by side in `pairs`, from state `from` on. Gives the
// greatest relative change. `keep` is the share of the old value that stays, against cycling.
inline double sweep(const Inflows& in, const double* exits, std::size_t from, double keep,
                    double* pairs) {
    double change = 0;
    for (std::size_t i = from; i < in.states; ++i) {
        double inflow[2] = {0, 0};
        for (auto k = in.starts[i]; k < in.starts[i + 1]; ++k)
            for (const int side : {0, 1})
                inflow[side] += in.rates[k] * pairs[2 * std::size_t(in.sources[k]) + side];
        for (const int side : {0, 1}) {
            double& weight = pairs[2 * i + side];
            const double fresh = keep * weight + (1 - keep) * inflow[side] / exits[i];
            change = std::max(change, std::abs(fresh - weight) / (fresh + 1e-250));
            weight = fresh < 1e-280 ? 0 : fresh;
        }
    }
    return change;
}

}  // namespace lambdatau
