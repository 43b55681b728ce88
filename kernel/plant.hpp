// The description of a plant that is to be simulated, and the layout of what a history counts.
#pragma once

#include <algorithm>
#include <vector>

#include "random_times.hpp"

namespace lambdatau {

struct Schedule {
    double first, period;  // the first is kNever if there is none

    double after(double time) const {
        if (time < first) return first;
        const double next = first + period * (std::floor((time - first) / period) + 1);
        return next > time ? next : next + period;
    }
};

// Like units, of which `running` run while the others wait.
struct Equipment {
    TimeLaw life, repair, preventive_time;
    double probability;  // of being failed at the start
    int running;
    double dormancy, start_failure;
    int crew, store, priority;  // -1 for no crew or store; a lower priority goes first
    double preventive_after;    // in running hours
    bool keeps_running;         // until the crew is ready for its preventive work
    int stopped_by;             // the production with which it stands still, or -1
};

struct PlantUnit {
    int equipment;                       // the units of each follow one another
    std::uint64_t key;                   // of its random numbers
    Schedule preventive, renewal, test;  // with a test, a failure is hidden until then
};

struct Crew {
    int size;
    TimeLaw call_out;
    double shift_start, shift_length;  // in each day; a length of 0 if it always works
    int days;                          // of each week

    bool at_once() const {
        return shift_length == 0 && call_out.kind == TimeLaw::kFixed && call_out.shift == 0;
    }
};

struct Store {
    int stock;
    TimeLaw lead_time, turnaround;
    double scrap;  // the share of parts that are bought anew, not sent for repair
    std::uint64_t key;
};

struct Production {
    double design;
    bool stops_units;  // some stand still while its output is 0
    std::vector<std::vector<std::pair<int, double>>> stages;  // units, with their capacities
};

// Node 0 is false, then come the units. A literal is twice a node, plus 1 if it is negated.
struct PlantGate {
    int needed;
    std::vector<int> literals;
};

struct Plant {
    std::vector<Equipment> equipment;
    std::vector<PlantUnit> units;
    std::vector<Crew> crews;
    std::vector<Store> stores;
    std::vector<Production> productions;
    std::vector<PlantGate> gates;
    std::vector<int> outputs;  // literals
};

// In the order of the names in solvers/plant/histories.py.
enum UnitState { kAwaitsPart, kAwaitsCrew, kRepaired, kMaintained, kRuns, kStandsBy };
constexpr int kDownStates = 4;
enum EquipmentCount { kFailures = kDownStates, kPreventives, kStockOuts, kEquipmentCounts };
enum OutputCount { kDownTime, kOutages, kFirstFailure, kDownAtEnd, kOutputCounts };

// A history runs for `warm_up`, and up to `spread` more at random. Then it counts `years` periods
// of `year` each, and the `rest`.
struct Window {
    double warm_up, spread, year;
    int years;
    double rest;
    std::uint64_t most_steps;
    bool until_failure;  // of the first output
};

// Where each figure stands in the row of one history. The first two are the number of times
// that a unit stopped or came back, and the number of steps.
struct RowLayout {
    RowLayout(const Plant& plant, const Window& window)
        : crews(equipment + kEquipmentCounts * plant.equipment.size()),
          outputs(crews + plant.crews.size()),
          productions(outputs + kOutputCounts * plant.outputs.size()),
          blame(std::size_t(window.years) + 1),
          each_production(blame + kDownStates * plant.equipment.size()),
          size(productions + each_production * plant.productions.size()) {}

    static constexpr std::size_t equipment = 2;
    // A production has the output lost in each year and in the rest, and then the blame for it.
    const std::size_t crews, outputs, productions, blame, each_production, size;
};

}  // namespace lambdatau
