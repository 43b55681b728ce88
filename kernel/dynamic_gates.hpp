// What one failure or repair does to a group of dynamic gates.
//
// A state has a cell for each element. Without repair, an element that can no longer matter is
// blanked ("don't care"), so that states which differ only there are one state.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace lambdatau {

// In the order of `Kind` in solvers/dynamic/elements.py.
enum class Kind {
    kEvent,
    kVote,
    kNot,
    kPriorityAnd,
    kPriorityOr,
    kSpare,
    kLatch,
    kDependency,
    kSequence,
    kExclusion
};

struct Element {
    Kind kind;
    std::vector<int> inputs;  // earlier elements. A dependency's first is its trigger, or -1
    int count;                // an event's phases; a vote's quorum; 1 if a priority is strict
    double rate, dormancy;
    double repair_rate;  // negative if it is failed only while a dependency acts
    double chance;       // that a dependency acts
    int module;          // the spare module that it is in, or -1 if it is active from the start
    int conflict;        // the order of dependents with the same number may matter; or -1
};

using Cell = std::uint16_t;
using Cells = std::vector<Cell>;

class DynamicGates {
public:
    enum Status : Cell { kUp, kFailed, kFailSafe, kBlank };
    enum Coin { kNotTossed, kActs, kIdle };

    // If `mends`, a failure can end, and nothing is settled for good but a latch.
    DynamicGates(std::vector<Element> all, std::vector<int> wanted, bool mends)
        : elements(std::move(all)), outputs(std::move(wanted)), mends_(mends), links_(size()) {
        for (int i = 0; i < size(); ++i) link(i);
    }

    const std::vector<Element> elements;
    const std::vector<int> outputs;
    std::vector<int> events, dependencies;
    bool raced = false;  // two gates have wanted one spare in the same step

    int size() const { return static_cast<int>(elements.size()); }
    static Status status(Cell cell) { return static_cast<Status>(cell & 3); }
    static bool failed(Cell cell) { return status(cell) == kFailed; }
    // An event's phase, the input that a spare gate uses, or a dependency's coin.
    static int counter(Cell cell) { return cell >> 4; }
    static void set_counter(Cell& cell, int value) { cell = Cell((cell & 15) | value << 4); }
    bool restricted(int event) const { return !links_[event].restrictions.empty(); }

    Cells first_state() {
        Cells cells(elements.size());
        for (int i = 0; i < size(); ++i) {
            const Element& each = elements[i];
            if (each.kind == Kind::kSpare) cells[each.inputs[0]] |= kClaimed;
            if (each.kind == Kind::kDependency && each.chance == 1) set_counter(cells[i], kActs);
            if (each.kind == Kind::kEvent && !mends_ && each.rate == 0 &&
                links_[i].dependencies.empty())
                cells[i] = kFailSafe;
        }
        update(Cells(cells), cells);
        activate_all(cells);
        return cells;
    }

    // The share of its full rate at which an event that is up wears.
    double pace(const Cells& cells, int event) const {
        return cells[event] & kActive ? 1 : elements[event].dormancy;
    }

    // False if a restriction forbids it.
    bool fail(const Cells& before, int event, Cells& after) {
        after = before;
        after[event] = Cell((after[event] & kFlags) | kFailed);
        for (const int each : links_[event].dependencies)  // a failure at the start comes once
            if (elements[each].inputs[0] < 0) set_counter(after[each], kIdle);
        update(before, after);
        return std::all_of(links_[event].restrictions.begin(), links_[event].restrictions.end(),
                           [&](auto each) { return allows(before, after, each); });
    }

    void repair(const Cells& before, int event, Cells& after) {
        after = before;
        after[event] &= kFlags;
        update(before, after);
    }

    // A dependency whose coin is to be tossed now, or -1.
    int to_toss(const Cells& cells) const {
        for (const int each : dependencies)
            if (triggered(cells, each) && counter(cells[each]) == kNotTossed) return each;
        return -1;
    }

    // The dependents that must fail before time goes on, if they are allowed to.
    std::vector<int> pending(const Cells& cells) const {
        std::vector<int> found;
        for (const int each : dependencies) {
            if (!acts(cells, each)) continue;
            const std::vector<int>& inputs = elements[each].inputs;
            for (auto at = inputs.begin() + 1; at != inputs.end(); ++at)
                if (status(cells[*at]) == kUp && !std::count(found.begin(), found.end(), *at))
                    found.push_back(*at);
        }
        return found;
    }

    void blank_what_cannot_matter(Cells& cells) {
        if (mends_ && std::any_of(outputs.begin(), outputs.end(), [&](int each) {
                return elements[each].kind != Kind::kLatch || !failed(cells[each]);
            }))
            return;
        kept_.assign(elements.size(), false), waiting_.clear();
        for (const int each : outputs) keep(each);
        while (!waiting_.empty()) {
            const int each = waiting_.back();
            waiting_.pop_back();
            if (status(cells[each]) == kUp) keep_what_it_needs(cells, each);
        }
        for (int i = 0; i < size(); ++i) {
            if (!kept_[i]) cells[i] = kBlank;
            if (failed(cells[i])) cells[i] = kFailed;
            if (status(cells[i]) == kFailSafe) cells[i] &= kClaimed | kFailSafe;
        }
    }

private:
    static constexpr Cell kActive = 4, kClaimed = 8, kFlags = kActive | kClaimed;
    using Position = std::pair<int, int>;  // an element, and a place among its inputs
    struct Links {
        std::vector<int> dependencies;
        std::vector<Position> restrictions;  // of the members above an event
        std::vector<Position> spare_gates;
    };
    struct Module {
        std::vector<int> members;  // that can be dormant
        std::vector<Position> spare_gates;
    };

    bool can_be_dormant(const Element& each) const {
        return each.kind == Kind::kSpare || (each.kind == Kind::kEvent && each.dormancy != 1);
    }

    Module& module(int number) {
        if (modules_.size() <= std::size_t(number)) modules_.resize(std::size_t(number) + 1);
        return modules_[number];
    }

    void link(int i) {
        const Element& each = elements[i];
        if (each.kind == Kind::kEvent)
            events.push_back(i);
        else if (each.kind < Kind::kDependency)
            gates_.push_back(i);
        else if (each.kind == Kind::kDependency)
            dependencies.push_back(i);
        if (each.repair_rate < 0) followers_.push_back(i);
        if (each.module >= 0 && can_be_dormant(each)) module(each.module).members.push_back(i);
        for (int place = 0; place < int(each.inputs.size()); ++place) {
            const int input = each.inputs[place];
            if (each.kind == Kind::kDependency && place) links_[input].dependencies.push_back(i);
            if (each.kind == Kind::kExclusion || (each.kind == Kind::kSequence && place))
                restrict_beneath(input, {i, place});
            if (each.kind != Kind::kSpare) continue;
            links_[input].spare_gates.push_back({i, place});
            if (const int own = elements[input].module; own >= 0)
                module(own).spare_gates.push_back({i, place});
        }
    }

    void restrict_beneath(int member, Position position) {
        std::vector<Position>& own = links_[member].restrictions;
        if (!own.empty() && own.back() == position) return;
        own.push_back(position);
        for (const int input : elements[member].inputs) restrict_beneath(input, position);
    }

    bool triggered(const Cells& cells, int dependency) const {
        const int trigger = elements[dependency].inputs[0];
        return status(cells[dependency]) == kUp && (trigger < 0 || failed(cells[trigger]));
    }
    bool acts(const Cells& cells, int dependency) const {
        return triggered(cells, dependency) && counter(cells[dependency]) == kActs;
    }

    bool allows(const Cells& before, const Cells& after, Position position) const {
        const auto& [restriction, place] = position;
        const std::vector<int>& members = elements[restriction].inputs;
        if (failed(before[members[place]]) || !failed(after[members[place]])) return true;
        if (elements[restriction].kind == Kind::kSequence)  // one that is blank has failed
            return failed(after[members[place - 1]]) || after[members[place - 1]] == kBlank;
        return std::count_if(members.begin(), members.end(),
                             [&](int each) { return failed(after[each]); }) == 1;
    }

    void update(const Cells& before, Cells& after) {
        do {  // once more if a spare or a dependent was released, since earlier gates may change
            released_ = false;
            for (const int gate : gates_)
                if (mends_ || status(after[gate]) == kUp) {
                    const Status now = value(before, after, gate);
                    after[gate] = Cell((after[gate] & ~3) | now);
                }
            for (const int each : followers_)
                if (failed(after[each]) &&
                    std::none_of(links_[each].dependencies.begin(), links_[each].dependencies.end(),
                                 [&](int cause) { return acts(after, cause); }))
                    after[each] &= kFlags, released_ = true;
        } while (released_);
        if (!mends_) return;
        for (const int each : dependencies)
            if (elements[each].chance < 1 && !triggered(after, each))
                set_counter(after[each], kNotTossed);
        for (Cell& cell : after) cell &= Cell(~kActive);
        activate_all(after);
    }

    Status value(const Cells& before, Cells& after, int gate) {
        const Element& own = elements[gate];
        const Status first = status(after[own.inputs[0]]);
        const Status never = mends_ ? kUp : kFailSafe;
        switch (own.kind) {
            case Kind::kVote: {
                int counts[4] = {};
                for (const int each : own.inputs) ++counts[status(after[each])];
                if (counts[kFailed] >= own.count) return kFailed;
                return counts[kFailed] + counts[kUp] < own.count ? never : kUp;
            }
            case Kind::kNot:
                return first == kFailed ? kUp : kFailed;
            case Kind::kLatch:
                return failed(before[gate]) ? kFailed : first;
            case Kind::kSpare:
                return mends_ ? claim_best(after, gate) : claim_next(before, after, gate);
            default:
                break;
        }
        const Status second = status(after[own.inputs[1]]);
        const bool was = failed(before[gate]), first_was = failed(before[own.inputs[0]]);
        const bool second_was = failed(before[own.inputs[1]]);
        if (first == kFailSafe) return never;
        if (first != kFailed)
            return second == kFailed || (second == kFailSafe && own.kind == Kind::kPriorityAnd)
                       ? never
                       : kUp;
        if (own.kind == Kind::kPriorityOr) {
            const bool late = second == kFailed && (own.count || second_was);
            return was || (!first_was && !late) ? kFailed : never;
        }
        if (second != kFailed) return second;
        return was || (!second_was && (first_was || !own.count)) ? kFailed : never;
    }

    static bool free(Cell cell) {
        return !(cell & kClaimed) && (status(cell) == kUp || status(cell) == kFailSafe);
    }

    Status claim_next(const Cells& before, Cells& after, int gate) {
        const std::vector<int>& inputs = elements[gate].inputs;
        int place = counter(after[gate]);
        if (failed(after[inputs[place]])) {
            while (++place < int(inputs.size()) && !free(after[inputs[place]]))
                raced |= free(before[inputs[place]]) && !failed(after[inputs[place]]);
            if (place == int(inputs.size())) return kFailed;
            after[inputs[place]] |= kClaimed;
            set_counter(after[gate], place);
            if (after[gate] & kActive) activate(after, elements[inputs[place]].module);
        }
        return after[gate] & kActive && status(after[inputs[place]]) == kFailSafe ? kFailSafe : kUp;
    }

    // With repair a gate uses the leftmost input that it can have. Past the last, it uses none.
    Status claim_best(Cells& cells, int gate) {
        const std::vector<int>& inputs = elements[gate].inputs;
        const int used = counter(cells[gate]), count = int(inputs.size());
        if (used < count) cells[inputs[used]] &= Cell(~kClaimed);
        int place = 0;
        while (place < count && !free(cells[inputs[place]])) ++place;
        if (place < count) cells[inputs[place]] |= kClaimed;
        released_ |= place < used && used < count;
        set_counter(cells[gate], place);
        return place < count ? kUp : kFailed;
    }

    void wake(Cells& cells, int i) {
        if (cells[i] & kActive || status(cells[i]) == kBlank) return;
        cells[i] |= kActive;
        if (elements[i].kind == Kind::kSpare && status(cells[i]) == kUp)
            activate(cells, elements[elements[i].inputs[counter(cells[i])]].module);
    }
    void activate(Cells& cells, int number) {
        if (number >= 0)
            for (const int each : modules_[number].members) wake(cells, each);
    }
    void activate_all(Cells& cells) {
        for (int i = 0; i < size(); ++i)
            if (elements[i].module < 0 && can_be_dormant(elements[i])) wake(cells, i);
    }

    void keep(int i) {
        if (i >= 0 && !kept_[i]) kept_[i] = true, waiting_.push_back(i);
    }

    // The gates that use this input, or may yet claim it.
    void keep_claimants(const Cells& cells, const std::vector<Position>& gates) {
        for (const auto& [gate, place] : gates) {
            const int used = counter(cells[gate]);
            if (status(cells[gate]) == kUp &&
                (place == used || (place > used && free(cells[elements[gate].inputs[place]]))))
                keep(gate);
        }
    }

    void keep_what_it_needs(const Cells& cells, int i) {
        const Element& own = elements[i];
        if (can_be_dormant(own) && !(cells[i] & kActive))
            keep_claimants(cells, modules_[own.module].spare_gates);
        if (own.kind == Kind::kEvent) return keep_causes_and_restrictions(cells, i);
        if (own.kind == Kind::kDependency) return keep(own.inputs[0]);
        if (own.kind != Kind::kSpare) {
            for (const int each : own.inputs) keep(each);
            return;
        }
        keep(own.inputs[counter(cells[i])]);
        for (auto at = own.inputs.begin() + counter(cells[i]) + 1; at != own.inputs.end(); ++at)
            if (free(cells[*at])) keep(*at), keep_claimants(cells, links_[*at].spare_gates);
    }

    void keep_causes_and_restrictions(const Cells& cells, int event) {
        for (const int each : links_[event].dependencies)
            if (counter(cells[each]) != kIdle) keep(each);
        for (const auto& [restriction, place] : links_[event].restrictions) {
            const std::vector<int>& members = elements[restriction].inputs;
            if (status(cells[members[place]]) != kUp) continue;
            if (elements[restriction].kind == Kind::kExclusion) {
                for (const int each : members) keep(each);
            } else if (const Cell left = cells[members[place - 1]];
                       !failed(left) && left != kBlank) {
                keep(members[place]), keep(members[place - 1]);
            }
        }
    }

    const bool mends_;
    std::vector<Links> links_;
    std::vector<Module> modules_;
    std::vector<int> gates_, followers_, waiting_;
    std::vector<char> kept_;
    bool released_ = false;
};

}  // namespace lambdatau
