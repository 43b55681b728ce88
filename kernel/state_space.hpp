// Finds every state that a small system can reach, and the ways between them.
//
// A state has a byte for each component, and one for each `before` gate's memory. An instant has
// three stages: periodic chances come, they go, and then tests and renewals act. The modes of a
// given chain count as components, and four more bytes hold that chain's own state.
#pragma once

#include <array>
#include <cstring>
#include <string>
#include <unordered_map>

#include "tables.hpp"

namespace lambdatau {

struct TooManyStates : std::runtime_error {
    TooManyStates() : std::runtime_error("too many states") {}
};

enum Condition : char { kWorking, kUnnoticed, kInRepair };
enum Action : std::uint8_t { kNothing, kChance, kRestore, kReveal };  // on an occasion

struct Unit {
    double failure_rate, repair_rate;
    std::int64_t kind;    // of its failures; 0 if their rate is constant
    bool noticed, brief;  // its repair starts at once; and takes no time
    double probability;   // of starting failed, if no earlier mode is; or of failing on a demand
    bool starts_in_repair;
    std::int64_t demand;  // the literal that holds while it is called on, or -1
    double chance;        // on each of its occasions
    std::int64_t shock;   // those with the same number fail together; or -1
    std::int64_t whole;   // those with the same number are modes of one unit; or -1
};

// Node 0 is false, then come the units. A gate that needs fewer than 0 inputs is a `before`.
struct LogicGate {
    Index node;
    std::int64_t needed;
    std::vector<Index> literals;
};

struct GivenChain {
    std::vector<double> start;
    std::vector<std::int32_t> firsts, targets;  // the transitions from each state, as a CSR matrix
    std::vector<double> rates;
    std::vector<std::pair<Index, std::vector<std::uint8_t>>> modes;  // a unit, and its states
};

struct Transition {
    std::int64_t kind, source, target;     // occasion k has the kind -1 - k
    std::array<std::int64_t, 4> patterns;  // of the ports: before, and after each stage
};

class StateSpace {
public:
    struct Description {
        std::vector<Unit> units;
        std::size_t inputs;                                // the logic reads only so many of them
        std::vector<LogicGate> gates;                      // inputs first
        std::vector<Index> ports;                          // literals
        std::vector<std::vector<Index>> twins;             // units of which only the count matters
        std::vector<std::vector<std::uint8_t>> occasions;  // an Action for each unit
        std::size_t most_states;
        bool absorbing;  // then whatever makes a port true, even for an instant, ends in state 0
        bool monotone;   // it has no negation, order, demand, shock or mode
        std::vector<GivenChain> chains;
    };

    StateSpace(const Resources& resources, Description description)
        : system_(std::move(description)), units_(system_.units.size()), columns_(units_) {
        std::size_t nodes = system_.inputs + 1;
        for (const LogicGate& gate : system_.gates) {
            nodes = std::max<std::size_t>(nodes, gate.node + 1);
            columns_ += gate.needed < 0;
        }
        values_.resize(nodes);
        has_memory_ = columns_ > units_;
        columns_ += sizeof(std::int32_t) * system_.chains.size();
        for (Index u = 0; u < units_; ++u) {
            if (system_.units[u].demand >= 0) demanded_.push_back(u);
            if (system_.units[u].brief) brief_.push_back(u);
        }
        if (system_.absorbing) rows_.emplace_back(), patterns.push_back(1), start.push_back(0);
        if (system_.absorbing && surely_too_many()) throw TooManyStates();
        first_states();
        for (std::size_t state = system_.absorbing; state < rows_.size(); ++state) {
            resources.check();
            const Path here{rows_[state], 1, {patterns[state]}, 1};
            for (Index u = 0; u < units_; ++u) move(state, here, u);
            for (std::size_t c = 0; c < system_.chains.size(); ++c) move_chain(state, here, c);
            for (std::size_t k = 0; k < system_.occasions.size(); ++k) jump(state, here, k);
        }
    }

    std::vector<double> start;
    std::vector<std::int64_t> patterns;  // of each state
    std::vector<Transition> transitions;
    std::vector<double> weights;  // of each: a rate, a multiple of a hazard, or a chance

private:
    static constexpr std::size_t kMostCells = 20'000'000;  // in the outcomes of one branching
    static constexpr std::size_t kMostTransitions = 5'000'000;
    struct Path {
        std::string row;
        double weight;
        std::array<std::int64_t, 4> patterns;
        std::size_t stages;
    };
    using Paths = std::vector<Path>;

    bool holds(const std::vector<char>& values, std::int64_t literal) const {
        return values[literal >> 1] != (literal & 1);
    }

    // `remember(gate, memory)` gives the value of a `before` gate.
    template <class Remember>
    void evaluate(const std::string& row, const Remember& remember) {
        for (std::size_t u = 0; u < system_.inputs; ++u) values_[u + 1] = row[u] != kWorking;
        std::size_t memory = units_;
        for (const LogicGate& gate : system_.gates) {
            std::int64_t count = 0;
            for (const Index literal : gate.literals) count += holds(values_, literal);
            values_[gate.node] =
                gate.needed < 0 ? remember(gate, memory++, count == 2) : count >= gate.needed;
        }
    }
    void evaluate(const std::string& row) {
        evaluate(row, [&](const LogicGate&, std::size_t memory, bool) { return row[memory] != 0; });
    }

    std::int64_t pattern(const std::string& row) {
        evaluate(row);
        std::int64_t bits = 0;
        for (std::size_t i = 0; i < system_.ports.size(); ++i)
            bits |= std::int64_t{holds(values_, system_.ports[i])} << i;
        return bits;
    }

    bool excluded(const std::string& row, Index unit) const {
        const std::int64_t whole = system_.units[unit].whole;
        for (Index u = 0; whole >= 0 && u < units_; ++u)
            if (system_.units[u].whole == whole && row[u] != kWorking) return true;
        return false;
    }

    // Splits each path from `first` on into one where the unit fails and one where it does not.
    void branch(Paths& paths, std::size_t first, Index unit, Condition condition, double chance) {
        if (chance == 0) return;
        if (2 * paths.size() * columns_ > kMostCells) throw TooManyStates();
        for (std::size_t i = first, count = paths.size(); i < count; ++i) {
            if (excluded(paths[i].row, unit)) continue;
            if (chance < 1) paths.push_back(paths[i]), paths.back().weight *= 1 - chance;
            paths[i].row[unit] = condition, paths[i].weight *= chance;
        }
    }

    // Brings memories and per-demand events up to date after a change from `earlier`, if there
    // was an earlier state, and adds the outcomes to `paths`.
    void settle(Path path, const std::string* earlier, Paths& paths) {
        if (earlier && path.row == *earlier) {
            path.patterns[path.stages] = path.patterns[path.stages - 1], ++path.stages;
            return paths.push_back(std::move(path));
        }
        if (has_memory_ || !demanded_.empty()) {
            if (earlier) evaluate(*earlier), was_ = values_;
            evaluate(path.row, [&](const LogicGate& gate, std::size_t memory, bool both) {
                const bool late = earlier && !was_[gate.node] && holds(was_, gate.literals[1]);
                return (path.row[memory] = both && !late) != 0;
            });
        }
        const std::size_t first = paths.size();
        paths.push_back(std::move(path));
        for (const Index u : demanded_)
            if (!holds(values_, system_.units[u].demand)) paths[first].row[u] = kWorking;
        for (const Index u : demanded_) {
            const Unit& unit = system_.units[u];
            if (holds(values_, unit.demand) && !(earlier && holds(was_, unit.demand)))
                branch(paths, first, u, kUnnoticed, unit.probability);
        }
        for (std::size_t i = first; i < paths.size(); ++i)
            paths[i].patterns[paths[i].stages++] = pattern(paths[i].row);
    }

    // One more stage of all the paths in hand.
    template <class Change>
    void stage(const Change& change) {
        next_.clear();
        for (const Path& path : paths_) {
            Path changed = path;
            change(changed.row);
            settle(std::move(changed), &path.row, next_);
        }
        std::swap(paths_, next_);
    }

    std::int64_t number(Path& path) {
        if (system_.absorbing && path.patterns != std::array<std::int64_t, 4>{}) return 0;
        for (const std::vector<Index>& twins : system_.twins) {
            std::size_t counts[3] = {}, condition = 0;
            for (const Index u : twins) ++counts[static_cast<std::size_t>(path.row[u])];
            for (const Index u : twins) {
                while (!counts[condition]) ++condition;
                --counts[condition], path.row[u] = static_cast<char>(condition);
            }
        }
        const auto [at, added] = numbers_.try_emplace(path.row, rows_.size());
        if (added) {
            if (rows_.size() >= system_.most_states) throw TooManyStates();
            rows_.push_back(path.row), start.push_back(0);
            patterns.push_back(path.patterns[path.stages - 1]);
        }
        return at->second;
    }

    void record(std::int64_t kind, std::size_t state) {
        if (transitions.size() > kMostTransitions) throw TooManyStates();
        for (Path& path : paths_) {
            if (path.weight == 0) continue;
            transitions.push_back({kind, std::int64_t(state), number(path), path.patterns});
            weights.push_back(path.weight);
        }
    }

    // Without negation or order, any part of a set of failures that the system survives is a state.
    bool surely_too_many() {
        if (!system_.monotone) return false;
        std::string row(columns_, kWorking);
        for (const std::vector<Index>& twins : system_.twins)
            for (const Index u : twins)
                row[u] = kInRepair;  // only a mark, that it is to be skipped
        std::vector<Index> candidates;
        for (Index u = 0; u < units_; ++u) {
            const Unit& unit = system_.units[u];
            if (row[u] == kWorking && unit.failure_rate > 0 && !unit.brief) candidates.push_back(u);
            row[u] = unit.probability == 1 ? kUnnoticed : kWorking;
        }
        std::size_t states = 1;
        for (const Index u : candidates) {
            if (row[u] != kWorking) continue;
            row[u] = kUnnoticed;
            if (pattern(row))
                row[u] = kWorking;
            else if ((states *= 2) > system_.most_states)
                return true;
        }
        return false;
    }

    void first_states() {
        Paths drawn{{std::string(columns_, kWorking), 1, {}, 0}};
        for (Index u = 0; u < units_; ++u)
            if (const Unit& unit = system_.units[u]; unit.demand < 0)
                branch(drawn, 0, u, unit.starts_in_repair ? kInRepair : kUnnoticed,
                       unit.probability);
        for (std::size_t c = 0; c < system_.chains.size(); ++c) {
            Paths placed;
            const std::vector<double>& chances = system_.chains[c].start;
            for (std::size_t own = 0; own < chances.size(); ++own)
                for (std::size_t i = 0; chances[own] > 0 && i < drawn.size(); ++i) {
                    if (placed.size() * columns_ > kMostCells) throw TooManyStates();
                    placed.push_back(drawn[i]), placed.back().weight *= chances[own];
                    place(placed.back().row, c, std::int32_t(own));
                }
            drawn = std::move(placed);
        }
        for (Path& path : drawn) settle(std::move(path), nullptr, paths_);
        for (Path& path : paths_) {
            if (path.weight == 0) continue;
            const std::int64_t state = number(path);
            start[state] += path.weight;
        }
    }

    std::size_t column_of(std::size_t chain) const {
        return columns_ - sizeof(std::int32_t) * (chain + 1);
    }

    void place(std::string& row, std::size_t chain, std::int32_t own) const {
        std::memcpy(&row[column_of(chain)], &own, sizeof own);
        for (const auto& [unit, members] : system_.chains[chain].modes)
            row[unit] = members[own] ? kUnnoticed : kWorking;
    }

    void move_chain(std::size_t state, const Path& here, std::size_t c) {
        const GivenChain& chain = system_.chains[c];
        std::int32_t own;
        std::memcpy(&own, &here.row[column_of(c)], sizeof own);
        for (std::int32_t i = chain.firsts[own]; i < chain.firsts[own + 1]; ++i) {
            Path path = here;
            path.weight = chain.rates[i], place(path.row, c, chain.targets[i]);
            paths_.clear();
            settle(std::move(path), &here.row, paths_);
            stage([](std::string&) {});
            record(0, state);
        }
    }

    void move(std::size_t state, const Path& here, Index u) {
        const Unit& unit = system_.units[u];
        const bool failing = here.row[u] == kWorking;
        const double rate = failing                    ? unit.failure_rate
                            : here.row[u] == kInRepair ? unit.repair_rate
                                                       : 0;
        if (rate == 0 || (failing && excluded(here.row, u))) return;
        const auto after = [](const Unit& each) { return each.noticed ? kInRepair : kUnnoticed; };
        Path path = here;
        path.weight = rate, path.row[u] = failing ? after(unit) : kWorking;
        for (Index other = 0; failing && unit.shock >= 0 && other < units_; ++other) {
            if (system_.units[other].shock != unit.shock || here.row[other] != kWorking) continue;
            if (other < u) return;  // it comes once, so only the first part that works has its rate
            path.row[other] = after(system_.units[other]);
        }
        paths_.clear();
        settle(std::move(path), &here.row, paths_);
        stage([&](std::string& row) {
            for (const Index each : brief_) row[each] = kWorking;
        });
        record(failing ? unit.kind : 0, state);
    }

    void jump(std::size_t state, const Path& here, std::size_t occasion) {
        const std::vector<std::uint8_t>& actions = system_.occasions[occasion];
        next_.assign(1, here), paths_.clear();
        for (Index u = 0; u < units_; ++u)
            if (actions[u] == kChance) branch(next_, 0, u, kUnnoticed, system_.units[u].chance);
        for (Path& path : next_) settle(std::move(path), &here.row, paths_);
        stage([&](std::string& row) {
            for (Index u = 0; u < units_; ++u)
                if (actions[u] == kChance) row[u] = kWorking;
        });
        stage([&](std::string& row) {
            for (Index u = 0; u < units_; ++u) {
                if (actions[u] == kRestore) row[u] = kWorking;
                if (actions[u] == kReveal && row[u] == kUnnoticed) row[u] = kInRepair;
            }
        });
        record(-1 - std::int64_t(occasion), state);
    }

    const Description system_;
    const std::size_t units_;
    std::size_t columns_;
    bool has_memory_;
    std::vector<Index> demanded_, brief_;
    std::vector<char> values_, was_;
    std::vector<std::string> rows_;
    std::unordered_map<std::string, std::int64_t> numbers_;
    Paths paths_, next_;
};

}  // namespace lambdatau
