// The module lambdatau._kernel. Its types are in src/lambdatau/_kernel.pyi.
#include <numeric>

#include "arrays.hpp"
#include "builder.hpp"
#include "columns.hpp"
#include "cover.hpp"
#include "flow_order.hpp"
#include "fussell_vesely.hpp"
#include "parallel.hpp"
#include "rates.hpp"
#include "splice.hpp"
#include "truncate.hpp"

using namespace lambdatau;

// From cases x events x (working, failed) to the top event's chance of failure in each case.
static void of_cases(const Diagram& self, Array<const double, -1, -1, 2> in,
                     Array<double, -1> out) {
    if (in.shape(0) != out.shape(0) || in.shape(1) != self.events)
        throw std::invalid_argument("one result a case, and one chance an event");
    const auto chance = [&](std::size_t i, std::size_t e) {
        return Chance{in(i, e, 0), in(i, e, 1)};
    };
    probabilities(self, 0, in.shape(0), chance, out.data());
}

static Column of_samples(const Diagram& self, const std::vector<Column>& failed, std::size_t count,
                         std::size_t threads) {
    if (failed.size() != self.events) throw std::invalid_argument("one column an event");
    for (const Column& each : failed) each.require(count);
    Column result{std::vector<double>(count)};
    const auto chance = [&](std::size_t i, std::size_t e) {
        return Chance{1 - failed[e][i], failed[e][i]};
    };
    in_parts(count, threads, [&](std::size_t from, std::size_t to) {
        probabilities(self, from, to, chance, result.values.data());
    });
    return result;
}

static void bind_columns(nb::module_& m) {
    nb::class_<Column> column(m, "Column");
    const auto binary = [&](const char* name, auto function) {
        column.def(name, [=](const Column& a, const Column& b) { return a.with(b, function); });
    };
    const auto unary = [&](const char* name, auto function) {
        column.def(name, [=](const Column& a) {
            return a.with(a, [&](double x, double) { return function(x); });
        });
    };
    binary("__add__", std::plus<>());
    binary("__sub__", std::minus<>());
    binary("__mul__", std::multiplies<>());
    binary("__truediv__", std::divides<>());
    binary("at_least", [](double a, double b) { return std::max(a, b); });
    binary("at_most", [](double a, double b) { return std::min(a, b); });
    unary("exp", [](double x) { return std::exp(x); });
    unary("expm1", [](double x) { return std::expm1(x); });
    column.def(nb::init<double>())
        .def(nb::init<std::vector<double>>())
        .def("shuffled", &Column::shuffled)
        .def("total",
             [](const Column& a) { return std::accumulate(a.values.begin(), a.values.end(), 0.0); })
        .def("outside",
             [](const Column& a, double low, double high) {
                 return std::count_if(a.values.begin(), a.values.end(),
                                      [&](double x) { return x < low || x > high; });
             })
        .def_ro("values", &Column::values);
}

// From cases x events of weights to the sets' total in each case.
static void totals(const CutSets& self, Array<const double, -1, -1> in, Array<double, -1> out) {
    if (in.shape(0) != out.shape(0)) throw std::invalid_argument("one result a case");
    for (std::size_t i = 0; i < in.shape(0); ++i) {
        const double* row = in.data() + i * in.shape(1);
        out(i) = self.total({row, row + in.shape(1)});
    }
}

NB_MODULE(_kernel, m) {
    nb::exception<OutOfMemory>(m, "OutOfMemory", PyExc_MemoryError);
    nb::exception<Stopped>(m, "Stopped");
    nb::exception<OutOfSteps>(m, "OutOfSteps");

    bind_columns(m);

    nb::class_<Resources>(m, "Resources")
        .def(nb::init<std::size_t>())
        .def("set_stopped", &Resources::set_stopped)
        .def("check", &Resources::check);

    nb::class_<Circuit>(m, "Circuit")
        .def("__init__", [](Circuit* self, Index variables,
                            std::vector<std::pair<Index, std::vector<Index>>> list) {
            std::vector<Gate> gates;
            for (auto& [needed, literals] : list) gates.push_back({needed, std::move(literals)});
            new (self) Circuit(variables, std::move(gates));
        });

    m.def("flow_order", &flow_order, Unlocked());

    nb::class_<Builder>(m, "Builder")
        .def(nb::init<const SharedResources&, Circuit, const std::vector<Index>&>())
        .def("keep", &Builder::keep)
        .def("advance", &Builder::advance, Unlocked())
        .def("steps_at_gate", &Builder::steps_at_gate)
        .def_prop_ro("steps", &Builder::steps)
        .def_prop_ro("gates_built", &Builder::gates_built);

    nb::class_<Diagram>(m, "Diagram")
        .def(nb::init<SharedResources, Index>())
        .def(
            "add",
            [](Diagram& self, const Builder& builder, bool negated, std::vector<Index> inputs,
               bool coherent) {
                if (inputs.size() != builder.variables())
                    throw std::invalid_argument("one input a level");
                self.add({builder.result(negated), std::move(inputs), coherent});
            },
            Unlocked())
        .def("probability", &Diagram::probability, Unlocked())
        .def("probabilities", &of_cases, Unlocked())
        .def("samples", &of_samples, Unlocked())
        .def("possible", &Diagram::possible, Unlocked())
        .def(
            "sensitivity",
            [](const Diagram& self, const std::vector<Chance>& events) {
                std::vector<std::array<double, 3>> rows;
                for (const Sensitivity& s : sensitivity(self, events))
                    rows.push_back({s.birnbaum, s.given[0], s.given[1]});
                return rows;
            },
            Unlocked())
        .def_prop_ro("nodes", &Diagram::nodes);

    nb::class_<ModuleCutSets>(m, "ModuleCutSets")
        .def(nb::init<const Diagram&, std::uint64_t, std::optional<Index>>(), nb::arg(), nb::arg(),
             nb::arg().none(), nb::keep_alive<1, 2>(), Unlocked())
        .def("flatten", &Splicer::flatten, Unlocked())
        .def("fussell_vesely", &fussell_vesely, Unlocked());

    nb::class_<CutSets>(m, "CutSets")
        .def("total", &CutSets::total, Unlocked())
        .def("totals", &totals, Unlocked())
        .def("count_by_order", &CutSets::count_by_order, Unlocked())
        .def("cheapest", &CutSets::cheapest, Unlocked())
        .def("cheapest_with_each", &CutSets::cheapest_with_each, Unlocked())
        .def("within", &Truncator::within, Unlocked())
        .def_prop_ro("nodes", [](const CutSets& self) { return self.graph.size() - 2; });

    m.def(
        "likely_sets",
        [](const SharedResources& resources, const Circuit& circuit, std::vector<Index> order,
           const std::vector<double>& chances, const std::vector<Index>& costs, Index budget) {
            const LikelySets found(resources, circuit, std::move(order), chances, costs, budget);
            return std::pair{found.sets(), found.dropped()};
        },
        Unlocked());

    nb::class_<Sampler>(m, "Sampler")
        .def(nb::init<Circuit, std::vector<double>, std::uint64_t, std::size_t>())
        .def("run", &Sampler::run, Unlocked())
        .def_ro_static("block", &Sampler::kStates)
        .def_ro("tried", &Sampler::tried)
        .def_ro("failed", &Sampler::failed)
        .def_ro("tried_while_keeping", &Sampler::tried_while_keeping);

    nb::class_<Cover>(m, "Cover")
        .def(nb::init<const SharedResources&, const CutSets&, std::vector<Index>,
                      const std::vector<double>&>(),
             Unlocked())
        .def("outside", &Cover::outside, Unlocked())
        .def("confirmed", &Cover::confirmed, Unlocked())
        .def_prop_ro("nodes", &Cover::nodes)
        .def_prop_ro("probability", &Cover::probability);

    nb::class_<WeightedSets>(m, "WeightedSets")
        .def(nb::init<const CutSets&, std::vector<double>, std::vector<double>>(),
             nb::keep_alive<1, 2>(), Unlocked())
        .def("sums", &WeightedSets::sums)
        .def("parts", &WeightedSets::parts, Unlocked())
        .def("draw", &WeightedSets::draw, Unlocked());

    nb::class_<Lister>(m, "Lister")
        .def(nb::init<const CutSets&>(), nb::keep_alive<1, 2>())
        .def("next", &Lister::next);

    bind_chains(m);
    bind_groups(m);
    bind_plant(m);
    bind_curves(m);
    bind_airspace(m);
}
