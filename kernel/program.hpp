// The part of a shared diagram that some roots need, as instructions over a few slots of memory.
#pragma once

#include "shared_diagram.hpp"

namespace lambdatau {

// Slots 0 and 1 hold false and true. If `node.selector` is kNone, it loads the event `node.low`.
struct Instruction {
    Index slot;
    Decision node;
};

class Program {
public:
    // A slot is used again once its value is dead, which keeps the work within the processor's
    // caches. A reverse sweep must `keep` every value instead.
    Program(const SharedDiagram& diagram, const std::vector<Index>& roots, bool keep)
        : resources(diagram.resources), events(diagram.events), instructions(resources) {
        const Index first = events + 2;
        const auto operands = [](auto& node) {
            return std::array{&node.selector, &node.low, &node.high, &node.mends, &node.fails};
        };
        Buffer<Index> uses(resources, diagram.size()), slot_of(resources, diagram.size());
        for (const Index root : roots) ++uses[diagram.roots.at(root)];
        for (Index i = diagram.size(); i-- > first;)
            if (uses[i])
                for (const Index* operand : operands(diagram.nodes[i - first]))
                    if (*operand != kNone) ++uses[*operand];
        std::vector<Index> free;
        const auto emit = [&](Index value, const Decision& node) {
            slot_of[value] = free.empty() ? slots++ : free.back();
            if (!free.empty()) free.pop_back();
            instructions.push({slot_of[value], node});
        };
        const auto loaded = [&](Index value) {
            if (value < 2) return value;
            if (!slot_of[value]) emit(value, {kNone, value - 2, 0}), used.push_back(value - 2);
            return slot_of[value];
        };
        for (Index i = first; i < diagram.size(); ++i) {
            if (!uses[i]) continue;
            const Decision& original = diagram.nodes[i - first];
            Decision node = original;
            for (Index* operand : operands(node))
                if (*operand != kNone) *operand = loaded(*operand);
            monotone = monotone && node.mends == kNone;
            emit(i, node);  // before its operands are freed, so that it shares a slot with none
            for (const Index* operand : operands(original))
                if (*operand != kNone && *operand > 1 && --uses[*operand] == 0 && !keep)
                    free.push_back(slot_of[*operand]);
        }
        for (const Index root : roots) outputs.push_back(loaded(diagram.roots[root]));
        reversible = keep && monotone;
    }

    const SharedResources resources;
    const Index events;
    List<Instruction> instructions;
    std::vector<Index> outputs, used;  // the roots' slots, and the events that are loaded
    Index slots = 2;
    bool monotone = true, reversible = false;
};

}  // namespace lambdatau
