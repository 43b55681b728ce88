// Plays failures through a group of dynamic gates: at random, or in a given order.
#pragma once

#include <cmath>
#include <limits>
#include <random>

#include "dynamic_gates.hpp"
#include "resources.hpp"

namespace lambdatau {

// It has failed when its first output has.
class GroupHistories {
public:
    struct Ageing {
        double shape, sigma;  // of a Weibull life; or if not 0, of a lognormal one
    };

    GroupHistories(DynamicGates gates, std::vector<Ageing> ageing, std::uint64_t seed)
        : gates_(std::move(gates)),
          ageing_(std::move(ageing)),
          random_(seed),
          first_(gates_.first_state()) {}

    // The time at which one history fails; infinite if it has not by `end`.
    // A dormant event uses up its life more slowly, and one that may not fail uses none.
    double time_to_failure(const Resources& resources, double end) {
        Cells cells = first_, after;
        std::vector<double> left(cells.size()), paces(cells.size());
        for (const int event : gates_.events) left[event] = life(event);
        for (double now = 0;;) {
            resources.check();
            const Cells earlier = cells;
            settle(cells, false);
            if (DynamicGates::failed(cells[gates_.outputs[0]])) return now;
            double wait = kNotYet;
            int next = -1;
            for (const int event : gates_.events) {
                const bool down = DynamicGates::failed(cells[event]);
                if (down && !DynamicGates::failed(earlier[event])) left[event] = repair(event);
                paces[event] = pace(cells, event, after);
                if (paces[event] > 0 && left[event] / paces[event] < wait)
                    wait = left[event] / paces[event], next = event;
            }
            if (next < 0 || (now += wait) > end) return kNotYet;
            for (const int event : gates_.events)
                left[event] = std::max(left[event] - wait * paces[event], 0.0);
            const bool down = DynamicGates::failed(cells[next]);
            if (down)
                gates_.repair(cells, next, after);
            else
                gates_.fail(cells, next, after);
            left[next] = down ? life(next) : repair(next);
            cells.swap(after);
        }
    }

    // Whether these failures can come in this order, and then fail it, if every dependency acts.
    bool fails_after(const std::vector<int>& events) {
        Cells cells = first_, after;
        settle(cells, true);
        for (const int event : events) {
            if (DynamicGates::status(cells.at(event)) != DynamicGates::kUp) continue;
            if (gates_.pace(cells, event) == 0 || !gates_.fail(cells, event, after)) return false;
            settle(cells = after, true);
        }
        return DynamicGates::failed(cells[gates_.outputs[0]]);
    }

private:
    static constexpr double kNotYet = std::numeric_limits<double>::infinity();

    double uniform() { return (double(random_() >> 11) + 0.5) / 9007199254740992.0; }

    double life(int event) {
        const Element& own = gates_.elements[event];
        const auto [shape, sigma] = ageing_.at(event);
        if (own.rate == 0) return kNotYet;
        double sum = 0;
        for (int phase = 0; phase < own.count; ++phase) sum -= std::log(uniform());
        if (sigma > 0)
            return std::exp(sigma * std::sqrt(2 * sum) * std::cos(6.283185307179586 * uniform())) /
                   own.rate;
        return (shape == 1 ? sum : std::pow(sum, 1 / shape)) / own.rate;
    }

    double repair(int event) {
        const double rate = gates_.elements[event].repair_rate;
        return rate > 0 ? -std::log(uniform()) / rate : kNotYet;
    }

    double pace(const Cells& cells, int event, Cells& after) {
        if (DynamicGates::failed(cells[event])) return gates_.elements[event].repair_rate > 0;
        if (DynamicGates::status(cells[event]) != DynamicGates::kUp) return 0;
        return gates_.restricted(event) && !gates_.fail(cells, event, after)
                   ? 0
                   : gates_.pace(cells, event);
    }

    // Simultaneous failures come in the order in which they are written.
    void settle(Cells& cells, bool surely) {
        for (bool changed = true; changed;) {
            for (int each; (each = gates_.to_toss(cells)) >= 0;) {
                const bool acts = surely || uniform() < gates_.elements[each].chance;
                DynamicGates::set_counter(cells[each],
                                          acts ? DynamicGates::kActs : DynamicGates::kIdle);
            }
            changed = false;
            for (const int event : gates_.pending(cells))
                if (!changed && (changed = gates_.fail(cells, event, spare_))) cells.swap(spare_);
        }
        gates_.blank_what_cannot_matter(cells);
    }

    DynamicGates gates_;
    const std::vector<Ageing> ageing_;
    std::mt19937_64 random_;
    const Cells first_;
    Cells spare_;
};

}  // namespace lambdatau
