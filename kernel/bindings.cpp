// The module lambdatau._kernel. Its types are in src/lambdatau/_kernel.pyi.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/vector.h>

#include "builder.hpp"
#include "flow_order.hpp"
#include "fussell_vesely.hpp"
#include "intensity.hpp"
#include "rates.hpp"
#include "splice.hpp"
#include "stationary.hpp"
#include "truncate.hpp"

namespace nb = nanobind;
using namespace lambdatau;

template <class T, int... Shape>
using Array = nb::ndarray<T, nb::shape<Shape...>, nb::c_contig, nb::device::cpu>;

// From events x 4 x times to 4 x times. The four are: working, failed, begins, ends.
static void intensities(Intensity& self, Array<const double, -1, 4, -1> in,
                        Array<double, 4, -1> out) {
    if (in.shape(2) != out.shape(1)) throw std::invalid_argument("one result a time");
    std::vector<Signal> signals;
    for (std::size_t t = 0; t < in.shape(2); ++t) {
        signals.clear();
        for (std::size_t e = 0; e < in.shape(0); ++e)
            signals.push_back({{in(e, 0, t), in(e, 1, t)}, in(e, 2, t), in(e, 3, t)});
        const Signal top = self.top(signals);
        out(0, t) = top.chance[0];
        out(1, t) = top.chance[1];
        out(2, t) = top.begins;
        out(3, t) = top.ends;
    }
}

// From cases x events x (working, failed) to the top event's chance of failure in each case.
static void probabilities(const Diagram& self, Array<const double, -1, -1, 2> in,
                          Array<double, -1> out) {
    if (in.shape(0) != out.shape(0)) throw std::invalid_argument("one result a case");
    std::vector<Chance> chances(in.shape(1));
    for (std::size_t i = 0; i < in.shape(0); ++i) {
        for (std::size_t e = 0; e < chances.size(); ++e) chances[e] = {in(i, e, 0), in(i, e, 1)};
        out(i) = self.probability(chances)[1];
    }
}

// From cases x events of weights to the sets' total in each case.
static void totals(const CutSets& self, Array<const double, -1, -1> in, Array<double, -1> out) {
    if (in.shape(0) != out.shape(0)) throw std::invalid_argument("one result a case");
    for (std::size_t i = 0; i < in.shape(0); ++i) {
        const double* row = in.data() + i * in.shape(1);
        out(i) = self.total({row, row + in.shape(1)});
    }
}

using Numbers = Array<const std::int32_t, -1>;

static Inflows inflows(const Numbers& starts, const Numbers& sources,
                       const Array<const double, -1>& rates, std::size_t states) {
    if (!states || starts.size() != states + 1 || sources.size() != rates.size() ||
        std::size_t(starts(states)) != rates.size())
        throw std::invalid_argument("not a sparse matrix of this size");
    return {states, starts.data(), sources.data(), rates.data()};
}

NB_MODULE(_kernel, m) {
    using Unlocked = nb::call_guard<nb::gil_scoped_release>;

    nb::exception<OutOfMemory>(m, "OutOfMemory", PyExc_MemoryError);
    nb::exception<Stopped>(m, "Stopped");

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

    m.def("eliminate", [](const SharedResources& resources, Numbers starts, Numbers sources,
                          Array<const double, -1> rates, std::size_t band, Array<double, -1> out) {
        nb::gil_scoped_release unlocked;
        eliminate(resources, inflows(starts, sources, rates, out.size()), band, out.data());
    });
    m.def("sweep", [](Numbers starts, Numbers sources, Array<const double, -1> rates,
                      Array<const double, -1> exits, std::size_t from, double keep,
                      Array<double, -1, 2> pairs) {
        if (exits.size() != pairs.shape(0)) throw std::invalid_argument("one exit rate a state");
        nb::gil_scoped_release unlocked;
        return sweep(inflows(starts, sources, rates, exits.size()), exits.data(), from, keep,
                     pairs.data());
    });

    m.def("flow_order", &flow_order, Unlocked());

    nb::class_<Builder>(m, "Builder")
        .def(nb::init<const SharedResources&, Circuit, const std::vector<Index>&>())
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
        .def("probabilities", &probabilities, Unlocked())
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
        .def(nb::init<const Diagram&>(), nb::keep_alive<1, 2>(), Unlocked())
        .def("flatten", &Splicer::flatten, Unlocked())
        .def("fussell_vesely", &fussell_vesely, Unlocked());

    nb::class_<CutSets>(m, "CutSets")
        .def("total", &CutSets::total, Unlocked())
        .def("totals", &totals, Unlocked())
        .def("count_by_order", &CutSets::count_by_order, Unlocked())
        .def("cheapest", &CutSets::cheapest, Unlocked())
        .def("within", &Truncator::within, Unlocked())
        .def_prop_ro("nodes", [](const CutSets& self) { return self.graph.size() - 2; });

    nb::class_<Intensity>(m, "Intensity")
        .def(nb::init<const Diagram&>(), nb::keep_alive<1, 2>(), Unlocked())
        .def("at", &intensities, Unlocked());

    nb::class_<WeightedSets>(m, "WeightedSets")
        .def(nb::init<const CutSets&, std::vector<double>, std::vector<double>>(),
             nb::keep_alive<1, 2>(), Unlocked())
        .def("sums", &WeightedSets::sums)
        .def("parts", &WeightedSets::parts, Unlocked())
        .def("draw", &WeightedSets::draw, Unlocked());

    nb::class_<Lister>(m, "Lister")
        .def(nb::init<const CutSets&>(), nb::keep_alive<1, 2>())
        .def("next", &Lister::next);
}
