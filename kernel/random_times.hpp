// Streams of random numbers, and the times that are drawn from them.
#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

namespace lambdatau {

constexpr double kNever = std::numeric_limits<double>::infinity();

// SplitMix64. Each unit has streams of its own, so a change elsewhere leaves its draws as they
// were.
class Stream {
public:
    Stream() = default;
    explicit Stream(std::uint64_t state) : state_(state) {}
    Stream branch(std::uint64_t key) const {
        return Stream(mixed(mixed(state_) ^ mixed(key + kStep)));
    }

    double uniform() {
        return (double(mixed(state_ += kStep) >> 12) + 0.5) * 0x1p-52;
    }  // never 0 or 1
    double exponential() { return -std::log(uniform()); }

    double normal() {  // Marsaglia's polar method
        for (;;) {
            const double x = 2 * uniform() - 1, y = 2 * uniform() - 1, square = x * x + y * y;
            if (square < 1) return x * std::sqrt(-2 * std::log(square) / square);
        }
    }

    double gamma(double shape) {  // Marsaglia and Tsang's method
        if (shape < 1) {
            const double factor = std::pow(uniform(), 1 / shape);
            return gamma(shape + 1) * factor;
        }
        const double d = shape - 1.0 / 3, c = 1 / std::sqrt(9 * d);
        for (;;) {
            const double x = normal(), root = 1 + c * x, v = root * root * root;
            if (v > 0 && -exponential() < x * x / 2 + d - d * v + d * std::log(v)) return d * v;
        }
    }

private:
    static constexpr std::uint64_t kStep = 0x9E3779B97F4A7C15ULL;
    static std::uint64_t mixed(std::uint64_t x) {
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL;
        x = (x ^ x >> 27) * 0x94D049BB133111EBULL;
        return x ^ x >> 31;
    }
    std::uint64_t state_ = 0;
};

// A time is `shift` plus `scale` times a standard variate with this `shape`.
struct TimeLaw {
    enum Kind { kFixed, kExponential, kWeibull, kLognormal, kGamma, kNormal };
    int kind;
    double shift, scale, shape;

    bool ends() const { return shift < kNever; }

    double draw(Stream& stream) const {
        switch (kind) {
            case kExponential:
                return scale * stream.exponential();
            case kWeibull:
                return shift + scale * std::exp(std::log(stream.exponential()) / shape);
            case kLognormal:
                return scale * std::exp(shape * stream.normal());
            case kGamma:
                return scale * stream.gamma(shape);
            case kNormal:  // cut off at 0
                for (;;)
                    if (const double time = shift + scale * stream.normal(); time > 0) return time;
            default:
                return shift;
        }
    }
};

}  // namespace lambdatau
