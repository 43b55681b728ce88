// Two ways to carry a chain's state probabilities through time. Neither subtracts.
#pragma once

#include "stationary.hpp"

namespace lambdatau {

namespace detail {

inline double inflow(const Inflows& in, std::size_t state, const double* chances) {
    double even = 0, odd = 0;  // two sums, so that no addition waits for the last
    auto k = in.starts[state];
    const auto end = in.starts[state + 1];
    for (; k + 1 < end; k += 2) {
        even += in.rates[k] * chances[in.sources[k]];
        odd += in.rates[k + 1] * chances[in.sources[k + 1]];
    }
    return even + (k < end ? odd + in.rates[k] * chances[in.sources[k]] : odd);
}

}  // namespace detail

// Uniformisation. `step` holds one step's probabilities, its diagonal included, and so many
// `jumps` are expected. It ends when no further step could change a digit of any state.
inline void uniformise(const Resources& resources, const Inflows& step, double jumps,
                       double* state) {
    const std::size_t n = step.states;
    std::vector<double> now(state, state + n), next(n);
    std::fill_n(state, n, 0.0);
    for (double k = 0;; ++k) {
        resources.check();
        const double weight = std::exp(k * std::log(jumps) - jumps - std::lgamma(k + 1));
        for (std::size_t i = 0; weight > 0 && i < n; ++i) state[i] += weight * now[i];
        bool negligible = k > jumps;
        for (std::size_t i = 0; negligible && i < n; ++i)
            negligible = weight * now[i] <= 1e-17 * state[i];
        if (negligible) return;
        for (std::size_t i = 0; i < n; ++i) next[i] = detail::inflow(step, i, now.data());
        std::swap(now, next);
    }
}

// One implicit Euler step, by Gauss-Seidel sweeps from the guess in `after`. Gives the sweeps that
// it took, or 0 if `most` were too few. A fast state costs no sweep; only a fast circle does.
inline std::size_t implicit_step(const Resources& resources, const Inflows& in, const double* exits,
                                 double pace, const double* before, double* after,
                                 std::size_t most) {
    for (std::size_t sweeps = 1; sweeps <= most; ++sweeps) {
        resources.check();
        bool settled = true;
        for (std::size_t j = 0; j < in.states; ++j) {
            const std::size_t i = sweeps % 2 ? j : in.states - 1 - j;  // there and back
            const double fresh =
                (pace * before[i] + detail::inflow(in, i, after)) / (pace + exits[i]);
            settled &= std::abs(fresh - after[i]) <= 1e-14 * fresh + 1e-60;
            after[i] = fresh < 1e-280 ? 0 : fresh;
        }
        if (settled) return sweeps;
    }
    return 0;
}

}  // namespace lambdatau
