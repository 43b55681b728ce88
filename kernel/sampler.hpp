// Random states of a circuit's variables, 4,096 at a time, one bit for each.
#pragma once

#include <array>
#include <cmath>
#include <random>

#include "circuit.hpp"

namespace lambdatau {

// SplitMix64 (Steele, Lea and Flood, 2014).
struct Random {
    using result_type = std::uint64_t;
    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return ~result_type{0}; }
    result_type operator()() {
        result_type z = state += 0x9E3779B97F4A7C15ull;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9ull;
        z = (z ^ z >> 27) * 0x94D049BB133111EBull;
        return z ^ z >> 31;
    }
    double uniform() { return static_cast<double>((*this)() >> 11) * 0x1p-53; }

    result_type state;
};

class Sampler {
public:
    static constexpr std::size_t kWords = 64, kStates = 64 * kWords;
    using Bits = std::array<std::uint64_t, kWords>;

    // Keeps up to `room` bytes of the states in which the output is true.
    Sampler(Circuit circuit, std::vector<double> probabilities, std::uint64_t seed,
            std::size_t room)
        : chances(std::move(probabilities)),
          signals(circuit.signals()),
          random{Random{seed}()},
          circuit_(std::move(circuit)),
          room_(room) {
        if (chances.size() != circuit_.variables) throw std::invalid_argument("one a variable");
        for (const double p : chances)
            darts_.emplace_back(std::max(-std::log1p(-std::min(p, 1 - p)) * kStates, 1e-300));
    }

    // A Poisson number of darts, thrown at random, hits each bit independently.
    void draw() {
        for (std::size_t v = 0; v < chances.size(); ++v) {
            Bits& bits = signals[v];
            bits.fill(0);
            for (int left = darts_[v](random); left > 0; left -= 5) {
                std::uint64_t places = random();
                for (int i = std::min(left, 5); i > 0; --i, places >>= 12)
                    bits[places >> 6 & 63] |= std::uint64_t{1} << (places & 63);
            }
            if (chances[v] > 0.5)
                for (std::uint64_t& word : bits) word = ~word;
        }
    }

    // The states in hand in which the output is true.
    std::vector<Index> failures() {
        for (std::size_t g = 0; g < circuit_.gates.size(); ++g)
            signals[circuit_.variables + g] = value(circuit_.gates[g]);
        std::vector<Index> found;
        for (Index w = 0; w < kWords; ++w)
            for (Index i = 0; i < 64 && signals.back()[w] >> i; ++i)
                if (signals.back()[w] >> i & 1) found.push_back(64 * w + i);
        return found;
    }

    void run(std::size_t blocks) {
        for (; blocks; --blocks) {
            draw();
            const std::vector<Index> found = failures();
            tried += kStates;
            failed += found.size();
            if (kept.size() / 8 >= room_) continue;
            tried_while_keeping = tried;
            for (const Index state : found)
                for (std::size_t v = 0; v < chances.size(); ++v)
                    kept.push_back(signals[v][state >> 6] >> (state & 63) & 1);
        }
    }

    const std::vector<double> chances;
    std::vector<Bits> signals;
    Random random;
    std::vector<bool> kept;  // a value for each variable, state after state
    std::uint64_t tried = 0, failed = 0, tried_while_keeping = 0;

private:
    Bits value(const Gate& gate) {
        const std::size_t size = gate.literals.size();
        const auto flip = [](Index literal) { return 0 - std::uint64_t{literal & 1}; };
        Bits all;
        all.fill(~std::uint64_t{0});
        if (gate.needed == size) {
            for (const Index literal : gate.literals) {
                const Bits& input = signals[literal >> 1];
                for (std::size_t w = 0; w < kWords; ++w) all[w] &= input[w] ^ flip(literal);
            }
            return all;
        }
        at_least_.assign(std::size_t{gate.needed} + 1, Bits{});
        at_least_[0] = all;
        for (const Index literal : gate.literals)
            for (std::size_t k = gate.needed; k > 0; --k)
                for (std::size_t w = 0; w < kWords; ++w)
                    at_least_[k][w] |=
                        at_least_[k - 1][w] & (signals[literal >> 1][w] ^ flip(literal));
        return at_least_.back();
    }

    Circuit circuit_;
    std::size_t room_;
    std::vector<std::poisson_distribution<int>> darts_;
    std::vector<Bits> at_least_;
};

}  // namespace lambdatau
