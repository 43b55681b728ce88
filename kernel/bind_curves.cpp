// The bindings of what follows diagrams and components through time.
#include "arrays.hpp"
#include "evaluation.hpp"

using namespace lambdatau;

static void run(const Program& self, Array<const double, -1> times,
                Array<const double, -1, -1, 5> table, bool long_run,
                Array<const std::int64_t, -1> positions, Array<const double, -1, 4, -1> given,
                Array<double, -1, -1, 3, -1> out, std::optional<Array<double, -1, 2, -1>> slopes,
                bool vectors, std::size_t threads) {
    const std::size_t count = times.size();
    bool fits = table.shape(1) == self.events && positions.size() == self.events &&
                given.shape(2) == count && out.shape(0) == table.shape(0) &&
                out.shape(1) == self.outputs.size() && out.shape(3) == count;
    if (slopes) fits &= slopes->size() == self.events * 2 * count && table.shape(0) == 1;
    for (const Index event : self.used) fits = fits && positions(event) < long(given.shape(0));
    if (!fits) throw std::invalid_argument("the arrays do not fit the program");
    const auto* rows = reinterpret_cast<const ComponentRow*>(table.data());
    nb::gil_scoped_release unlocked;
    evaluate(self,
             {table.shape(0), count, times.data(), rows, long_run, positions.data(), given.data(),
              out.data(), slopes ? slopes->data() : nullptr},
             vectors, threads);
}

// From components x 5 to components x (working, failed, begins, ends) x times.
static void closed_forms(Array<const double, -1> times, Array<const double, -1, 5> table,
                         bool long_run, Array<double, -1, 4, -1> out) {
    if (out.shape(0) != table.shape(0) || out.shape(2) != times.size())
        throw std::invalid_argument("one result a component and time");
    const auto* rows = reinterpret_cast<const ComponentRow*>(table.data());
    for (std::size_t c = 0; c < table.shape(0); ++c) {
        const ClosedForm form(rows[c], long_run);
        for (std::size_t t = 0; t < times.size(); ++t) {
            Phases<1> phase{};
            Signals<1> now;
            if (form.tested()) phase.set(rows[c], long_run, &times(t));
            form.at(&times(t), &phase, now);
            out(c, 0, t) = *now.working, out(c, 1, t) = *now.failed;
            out(c, 2, t) = *now.begins, out(c, 3, t) = *now.ends;
        }
    }
}

void bind_curves(nb::module_& m) {
    using Indices = const std::vector<Index>&;
    nb::class_<SharedDiagram>(m, "SharedDiagram")
        .def(nb::init<const Diagram&>(), Unlocked())
        .def(nb::init<SharedResources, const Builder&, Indices, Indices, Indices>(), Unlocked());

    nb::class_<Program>(m, "Program")
        .def(nb::init<const SharedDiagram&, Indices, bool>(), Unlocked())
        .def("run", &run, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
             nb::arg().noconvert(), nb::arg().noconvert().none(), nb::arg(), nb::arg())
        .def_ro("events", &Program::used)
        .def_prop_ro("size", [](const Program& self) { return self.instructions.size(); });

    m.def("closed_forms", &closed_forms, Unlocked());
    m.def("has_avx2", &has_avx2);
}
