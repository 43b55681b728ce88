// The bindings of what solves groups of dynamic gates.
#include "arrays.hpp"
#include "group_histories.hpp"
#include "group_solution.hpp"

using namespace lambdatau;

using ElementFields =
    std::tuple<int, std::vector<int>, int, double, double, double, double, int, int>;

static DynamicGates gates_of(const std::vector<ElementFields>& fields,
                             const std::vector<int>& outputs, bool mends) {
    std::vector<Element> elements;
    for (const ElementFields& each : fields)
        elements.push_back(
            std::apply([](int kind, auto... rest) { return Element{Kind(kind), rest...}; }, each));
    return {std::move(elements), outputs, mends};
}

void bind_groups(nb::module_& m) {
    nb::class_<GroupSolver>(m, "GroupChain")
        .def("__init__",
             [](GroupSolver* self, const SharedResources& resources,
                const std::vector<ElementFields>& elements, const std::vector<int>& outputs,
                bool mends, const Symmetries& symmetries, double horizon, std::size_t most_states) {
                 nb::gil_scoped_release unlocked;
                 DynamicGates gates = gates_of(elements, outputs, mends);
                 new (self) GroupSolver(
                     resources,
                     ChainBuilder(resources, gates, symmetries, horizon).build(most_states));
             })
        .def_prop_ro("states", [](const GroupSolver& self) { return self.chain.pattern_of.size(); })
        .def_prop_ro("patterns", [](const GroupSolver& self) { return self.chain.patterns; })
        .def_prop_ro("complete", [](const GroupSolver& self) { return self.chain.complete; })
        .def_prop_ro("raced", [](const GroupSolver& self) { return self.chain.raced; })
        .def_prop_ro("has_choices",
                     [](const GroupSolver& self) { return !self.chain.choices.empty(); })
        .def("arrays",
             [](const GroupSolver& self) {
                 return nb::make_tuple(self.chain.start, as_bytes(self.chain.pattern_of),
                                       as_bytes(self.chain.moves));
             })
        .def("work", &GroupSolver::work)
        .def("lasting", &GroupSolver::lasting, Unlocked())
        .def("at", &GroupSolver::at, Unlocked())
        .def("through", &GroupSolver::through, Unlocked())
        .def("extreme", &GroupSolver::extreme, Unlocked())
        .def("extreme_mean", &GroupSolver::extreme_mean, Unlocked());

    nb::class_<GroupHistories>(m, "GroupHistories")
        .def("__init__",
             [](GroupHistories* self, const std::vector<ElementFields>& elements,
                const std::vector<int>& outputs, bool mends,
                const std::vector<std::pair<double, double>>& lives, std::uint64_t seed) {
                 std::vector<GroupHistories::Ageing> ageing;
                 for (const auto& [shape, sigma] : lives) ageing.push_back({shape, sigma});
                 new (self) GroupHistories(gates_of(elements, outputs, mends), ageing, seed);
             })
        .def("fails_after", &GroupHistories::fails_after)
        .def(
            "times_to_failure",
            [](GroupHistories& self, const Resources& resources, double end, std::size_t count) {
                std::vector<double> times;
                while (times.size() < count) times.push_back(self.time_to_failure(resources, end));
                return times;
            },
            Unlocked());
}
