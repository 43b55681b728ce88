// Builds the Markov chain of a group of dynamic gates, the likeliest states first.
//
// Past a limit, states are left unexplored, which bounds the answer. Where the order of
// simultaneous failures is open and matters, a transition leads to a choice between outcomes.
#pragma once

#include <cstring>
#include <map>
#include <queue>

#include "dynamic_gates.hpp"
#include "state_space.hpp"

namespace lambdatau {

// A target is a state, or if negative the choice -1 - target.
using Outcome = std::vector<std::pair<int, double>>;      // targets, with their chances
using Pattern = std::pair<std::uint64_t, std::uint64_t>;  // outputs that have failed; or may have

struct Move {
    int source, target, event;
    double rate;
};

struct GroupChain {
    std::vector<Move> moves;
    Outcome start;
    std::vector<std::vector<Outcome>> choices;  // each leads only to states and earlier choices
    std::vector<Pattern> patterns;
    std::vector<int> pattern_of;  // each state
    bool complete = true, raced = false;
};

// Blocks of elements that can be swapped with each other. Those within a block come first.
using Symmetries = std::vector<std::vector<std::vector<int>>>;

class ChainBuilder {
public:
    // `horizon` only steers the order in which states are explored.
    ChainBuilder(const SharedResources& resources, DynamicGates& gates, Symmetries symmetries,
                 double horizon)
        : resources_(resources),
          gates_(gates),
          symmetries_(std::move(symmetries)),
          horizon_(horizon),
          width_(gates.elements.size()),
          cells_(resources, 64 * width_),
          slots_(resources, 256) {}

    GroupChain build(std::size_t most_states) {
        chain_.start = resolve(gates_.first_state());
        for (const auto& [target, chance] : chain_.start) reach(target, chance, 0);
        for (std::size_t done = 0; !queue_.empty() && done < most_states;) {
            const int state = queue_.top().second;
            queue_.pop();
            if (marks_[state].explored) continue;
            resources_->check();
            explore(state), ++done;
            // The moves are held here and again by the solver.
            if (chain_.moves.size() * 3 * sizeof(Move) > resources_->spare()) throw OutOfMemory();
        }
        std::map<Pattern, int> numbers;
        for (std::size_t state = 0; state < marks_.size(); ++state) {
            const auto [at, added] = numbers.try_emplace(pattern(state), int(numbers.size()));
            if (added) chain_.patterns.push_back(at->first);
            chain_.pattern_of.push_back(at->second);
            chain_.complete &= at->first.first == at->first.second && marks_[state].explored;
        }
        chain_.raced = gates_.raced;
        return std::move(chain_);
    }

private:
    static constexpr std::size_t kMostInAnInstant = 200'000;
    struct Mark {
        double likelihood = 0, queued = -1;  // rough: the chance of reaching it in time
        int depth = 0;
        bool explored = false;
    };

    const Cell* cells_of(std::size_t state) const { return &cells_[state * width_]; }

    Pattern pattern(std::size_t state) const {
        Pattern found{};
        for (std::size_t i = 0; i < gates_.outputs.size(); ++i) {
            const auto status = DynamicGates::status(cells_of(state)[gates_.outputs[i]]);
            const bool open = status == DynamicGates::kUp && !marks_[state].explored;
            found.first |= std::uint64_t{status == DynamicGates::kFailed} << i;
            found.second |= std::uint64_t{status == DynamicGates::kFailed || open} << i;
        }
        return found;
    }

    void reach(int target, double likelihood, int depth) {
        if (target < 0) {
            for (const Outcome& outcome : chain_.choices[-1 - target])
                for (const auto& [next, chance] : outcome)
                    if (next >= 0 || reached_.insert({next, true}).second)
                        reach(next, likelihood * chance, depth);
            return;
        }
        Mark& mark = marks_[target];
        if (mark.queued < 0) mark.depth = depth;
        mark.likelihood += likelihood;
        if (!mark.explored && mark.likelihood > 2 * mark.queued)
            queue_.push({mark.queued = mark.likelihood, target});
    }

    void explore(int state) {
        marks_[state].explored = true;
        const Cells here(cells_of(state), cells_of(state) + width_);
        const std::size_t first = chain_.moves.size();
        double total = 0;
        for (const int event : gates_.events) {
            const double rate = step(here, event, next_);
            if (rate == 0) continue;
            instants_.clear();
            for (const auto& [target, chance] : resolve(next_))
                if (target != state)
                    chain_.moves.push_back({state, target, event, rate * chance}),
                        total += rate * chance;
        }
        const Mark mark = marks_[state];
        const double stay = std::min(1 / total, horizon_);
        for (std::size_t i = first; i < chain_.moves.size(); ++i)
            reach(chain_.moves[i].target,
                  mark.likelihood * chain_.moves[i].rate *
                      std::min(stay, horizon_ / (mark.depth + 1)),
                  mark.depth + 1);
    }

    // The rate at which the event changes, and the cells after that.
    double step(const Cells& here, int event, Cells& after) {
        const Element& own = gates_.elements[event];
        if (DynamicGates::failed(here[event]) && own.repair_rate > 0) {
            gates_.repair(here, event, after);
            return own.repair_rate;
        }
        const double rate = own.rate * gates_.pace(here, event);
        if (DynamicGates::status(here[event]) != DynamicGates::kUp || rate == 0) return 0;
        const int phase = DynamicGates::counter(here[event]) + 1;
        const bool last = phase == own.count;
        if ((last || gates_.restricted(event)) && !gates_.fail(here, event, after)) return 0;
        if (!last) after = here, DynamicGates::set_counter(after[event], phase);
        return rate;
    }

    // Lets the dependencies act, until time can go on.
    Outcome resolve(Cells cells) {
        gates_.blank_what_cannot_matter(cells);
        if (const int tossed = gates_.to_toss(cells); tossed >= 0) return toss(cells, tossed);
        std::vector<Cells> ways;
        int conflict = -1;
        for (const int event : gates_.pending(cells)) {
            if (!ways.empty() && (conflict < 0 || gates_.elements[event].conflict != conflict))
                continue;
            if (Cells after; gates_.fail(cells, event, after))
                ways.push_back(std::move(after)), conflict = gates_.elements[event].conflict;
        }
        if (ways.empty()) return {{number(cells), 1.0}};
        if (ways.size() == 1) return resolve(std::move(ways[0]));
        if (const auto known = instants_.find(cells); known != instants_.end())
            return known->second;
        if (instants_.size() > kMostInAnInstant) throw TooManyStates();
        resources_->check();
        std::vector<Outcome> outcomes;
        for (Cells& way : ways) outcomes.push_back(resolve(std::move(way)));
        std::sort(outcomes.begin(), outcomes.end());
        outcomes.erase(std::unique(outcomes.begin(), outcomes.end()), outcomes.end());
        if (outcomes.size() == 1) return instants_[cells] = outcomes[0];
        const auto [at, added] = choice_numbers_.try_emplace(outcomes, int(chain_.choices.size()));
        if (added) chain_.choices.push_back(outcomes);
        return instants_[cells] = {{-1 - at->second, 1.0}};
    }

    Outcome toss(Cells& cells, int dependency) {
        resources_->check();
        std::map<int, double> sums;
        const double acts = gates_.elements[dependency].chance;
        for (const auto& [coin, share] :
             {std::pair{DynamicGates::kActs, acts}, {DynamicGates::kIdle, 1 - acts}}) {
            DynamicGates::set_counter(cells[dependency], coin);
            if (share > 0)
                for (const auto& [target, chance] : resolve(cells)) sums[target] += share * chance;
        }
        if (sums.size() > kMostInAnInstant) throw TooManyStates();
        return {sums.begin(), sums.end()};
    }

    void sort_symmetric_blocks(Cells& cells) const {
        for (const auto& blocks : symmetries_)
            for (std::size_t i = 1; i < blocks.size(); ++i)
                for (std::size_t j = i; j > 0; --j) {
                    const std::vector<int>&left = blocks[j - 1], &right = blocks[j];
                    std::size_t k = 0;
                    while (k < left.size() && cells[left[k]] == cells[right[k]]) ++k;
                    if (k == left.size() || cells[left[k]] < cells[right[k]]) break;
                    for (; k < left.size(); ++k) std::swap(cells[left[k]], cells[right[k]]);
                }
    }

    // Open addressing. A slot holds a state's number plus 1.
    int& slot_of(const Cell* cells) {
        std::uint64_t hash = 0;
        for (std::size_t i = 0; i < width_; ++i) hash = (hash + cells[i]) * 0x9E3779B97F4A7C15ULL;
        for (std::size_t at = hash >> 32;; ++at) {
            int& slot = slots_[at & (slots_.size() - 1)];
            if (!slot || !std::memcmp(cells_of(slot - 1), cells, width_ * sizeof(Cell)))
                return slot;
        }
    }

    int number(Cells& cells) {
        sort_symmetric_blocks(cells);
        int& slot = slot_of(cells.data());
        if (slot) return slot - 1;
        const std::size_t state = marks_.size();
        if ((state + 1) * width_ > cells_.size()) cells_.grow(2 * cells_.size());
        std::copy(cells.begin(), cells.end(), &cells_[state * width_]);
        marks_.emplace_back();
        slot = int(state) + 1;
        if (2 * marks_.size() > slots_.size()) {
            slots_ = Buffer<int>(resources_, 4 * slots_.size());
            for (std::size_t each = 0; each <= state; ++each)
                slot_of(cells_of(each)) = int(each) + 1;
        }
        return int(state);
    }

    const SharedResources resources_;
    DynamicGates& gates_;
    const Symmetries symmetries_;
    const double horizon_;
    const std::size_t width_;
    Buffer<Cell> cells_;
    Buffer<int> slots_;
    std::vector<Mark> marks_;
    std::priority_queue<std::pair<double, int>> queue_;
    std::map<Cells, Outcome> instants_;
    std::map<std::vector<Outcome>, int> choice_numbers_;
    std::map<int, bool> reached_;  // choices
    Cells next_;
    GroupChain chain_;
};

}  // namespace lambdatau
