// The logic that a diagram is built from.
#pragma once

#include "tables.hpp"

namespace lambdatau {

// Signals are numbered variables first, then gates. A literal is twice a signal's number, plus
// one if it is negated. A gate is true when at least `needed` of its literals are.
struct Gate {
    Index needed;
    std::vector<Index> literals;
};

struct Circuit {
    Circuit(Index variable_count, std::vector<Gate> gate_list)
        : variables(variable_count), gates(std::move(gate_list)) {
        if (gates.empty()) throw std::invalid_argument("a circuit needs a gate");
        for (std::size_t g = 0; g < gates.size(); ++g)
            for (const Index literal : gates[g].literals)
                if (literal >> 1 >= variables + g)
                    throw std::invalid_argument("gates out of order");
    }
    std::size_t signals() const { return variables + gates.size(); }

    Index variables;
    std::vector<Gate> gates;  // inputs first; the last gate is the output
};

}  // namespace lambdatau
