// Follows a plant's logic and its production as units stop and start.
#pragma once

#include <cstring>

#include "plant.hpp"

namespace lambdatau {

inline void remove_from(std::vector<int>& items, int item) {
    items.erase(std::find(items.begin(), items.end(), item));
}

// Each gate counts its true inputs, so a change costs only the gates that it reaches.
class LiveLogic {
public:
    explicit LiveLogic(const Plant& plant)
        : first_gate_(plant.units.size() + 1),
          users_(first_gate_ + plant.gates.size()),
          lacking_(users_.size(), 1) {
        for (std::size_t node = first_gate_; node < users_.size(); ++node) {
            const PlantGate& gate = plant.gates[node - first_gate_];
            lacking_[node] = gate.needed;
            for (const int literal : gate.literals) {
                users_[literal >> 1].push_back(2 * int(node) + (literal & 1));
                lacking_[node] -= holds(literal);
            }
        }
        at_start_ = lacking_;
    }

    void reset() { lacking_ = at_start_; }
    bool holds(int literal) const { return (lacking_[literal >> 1] <= 0) != (literal & 1); }
    void set(int unit, bool failed) { count(unit + 1, failed); }

private:
    void count(int node, bool more) {
        lacking_[node] += more ? -1 : 1;
        if (lacking_[node] == (more ? 0 : 1))
            for (const int user : users_[node]) count(user >> 1, more != (user & 1));
    }

    const std::size_t first_gate_;
    std::vector<std::vector<int>> users_;
    std::vector<int> lacking_, at_start_;  // true inputs that each node still needs
};

// The output is the least of the design and each stage's sum over its running units.
class LiveProduction {
public:
    // `running` has the units that run when nothing has failed.
    LiveProduction(const Production& production, const std::vector<char>& running)
        : design(production.design),
          production_(production),
          places_(running.size()),
          sums_(production.stages.size()) {
        for (std::size_t stage = 0; stage < sums_.size(); ++stage)
            for (const auto& [unit, capacity] : production.stages[stage]) {
                places_[unit].push_back({int(stage), capacity});
                sums_[stage] += running[unit] * capacity;
            }
        at_start_ = sums_;
        best = std::min(design, *std::min_element(sums_.begin(), sums_.end()));
    }

    const double design;
    double best;  // the output when nothing has failed

    void reset() { sums_ = at_start_, short_.clear(); }

    void set(int unit, bool runs) {
        for (const auto& [stage, capacity] : places_[unit]) {
            const bool was_short = is_short(stage);
            sums_[stage] += runs ? capacity : -capacity;
            if (is_short(stage) && !was_short) short_.push_back(stage);
            if (!is_short(stage) && was_short) remove_from(short_, stage);
        }
    }

    double output() const {
        double least = best;
        for (const int stage : short_) least = std::min(least, sums_[stage]);
        return least < kRounding * design ? 0 : least;
    }

    // Calls `blame(unit, share)`. The stages that limit the output share its loss equally. Within
    // one, units share it by the capacity that is `missing(unit)` for want of them.
    template <class Missing, class Blame>
    void share_loss(const Missing& missing, const Blame& blame) const {
        const double limit = output() + kRounding * design;
        const auto limits = [&](int stage) { return sums_[stage] <= limit; };
        const double stages = double(std::count_if(short_.begin(), short_.end(), limits));
        for (const int stage : short_) {
            if (!limits(stage)) continue;
            double total = 0;
            for (const auto& [unit, capacity] : production_.stages[stage])
                total += capacity * missing(unit);
            for (const auto& [unit, capacity] : production_.stages[stage])
                if (const double own = capacity * missing(unit); own > 0)
                    blame(unit, own / total / stages);
        }
    }

private:
    static constexpr double kRounding = 1e-9;
    bool is_short(int stage) const { return sums_[stage] < best - kRounding * design; }

    const Production& production_;
    std::vector<std::vector<std::pair<int, double>>> places_;  // each unit's stages and capacities
    std::vector<double> sums_, at_start_;
    std::vector<int> short_;
};

// A tournament tree over the time of each item's next event.
class Agenda {
public:
    explicit Agenda(std::size_t items) {
        while (leaves_ < items) leaves_ *= 2;
        entries_.resize(2 * leaves_);
    }
    void reset() { std::fill(entries_.begin(), entries_.end(), Entry{bits(kNever), 0}); }
    double time() const {
        double time;
        std::memcpy(&time, &entries_[1].time, sizeof time);
        return time;
    }
    int item() const { return entries_[1].item; }

    // The winner is carried upward and chosen with a mask, since no branch could be predicted.
    // Of two equal times, the left one wins.
    void set(int item, double time) {
        std::size_t at = leaves_ + std::size_t(item);
        Entry best{bits(time), item};
        for (; at > 1; at /= 2) {
            entries_[at] = best;
            const Entry other = entries_[at ^ 1];
            const std::int64_t beaten =
                -std::int64_t(other.time < best.time + std::int64_t(at & 1));
            best.time ^= (best.time ^ other.time) & beaten;
            best.item ^= (best.item ^ other.item) & int(beaten);
        }
        entries_[1] = best;
    }

private:
    // Times are never negative, so their bits are in the same order as they are.
    static std::int64_t bits(double time) {
        std::int64_t bits;
        std::memcpy(&bits, &time, sizeof bits);
        return bits;
    }
    struct Entry {
        std::int64_t time;
        int item;
    };
    std::size_t leaves_ = 1;
    std::vector<Entry> entries_;
};

}  // namespace lambdatau
