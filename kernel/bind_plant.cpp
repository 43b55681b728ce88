// The bindings of the plant simulator. solvers/plant/histories.py makes its description.
#include "arrays.hpp"
#include "parallel.hpp"
#include "plant_history.hpp"

using namespace lambdatau;

namespace {

// Each of these reads a Python tuple that has the fields in their order.
class Fields {
public:
    explicit Fields(nb::handle tuple) : tuple_(tuple) {}
    template <class T>
    T next() {
        return nb::cast<T>(tuple_[at_++]);
    }
    double number() { return next<double>(); }
    int whole() { return next<int>(); }

    TimeLaw law() {
        Fields own(next<nb::handle>());
        return {own.whole(), own.number(), own.number(), own.number()};
    }
    Schedule schedule() {
        Fields own(next<nb::handle>());
        return {own.number(), own.number()};
    }
    template <class Read>
    auto list(const Read& read) {
        std::vector<decltype(read(*this))> items;
        for (const nb::handle each : next<nb::handle>()) {
            Fields own(each);
            items.push_back(read(own));
        }
        return items;
    }

private:
    nb::handle tuple_;
    std::size_t at_ = 0;
};

Plant plant_of(Fields all) {
    return {
        all.list([](Fields& f) {
            return Equipment{f.law(),    f.law(),        f.law(),   f.number(), f.whole(),
                             f.number(), f.number(),     f.whole(), f.whole(),  f.whole(),
                             f.number(), f.next<bool>(), f.whole()};
        }),
        all.list([](Fields& f) {
            return PlantUnit{f.whole(), f.next<std::uint64_t>(), f.schedule(), f.schedule(),
                             f.schedule()};
        }),
        all.list(
            [](Fields& f) { return Crew{f.whole(), f.law(), f.number(), f.number(), f.whole()}; }),
        all.list([](Fields& f) {
            return Store{f.whole(), f.law(), f.law(), f.number(), f.next<std::uint64_t>()};
        }),
        all.list([](Fields& f) {
            return Production{f.number(), f.next<bool>(), f.next<decltype(Production::stages)>()};
        }),
        all.list([](Fields& f) { return PlantGate{f.whole(), f.next<std::vector<int>>()}; }),
        all.next<std::vector<int>>(),
    };
}

Window window_of(Fields f) {
    return {f.number(),    f.number(), f.number(), f.whole(), f.number(), f.next<std::uint64_t>(),
            f.next<bool>()};
}

}  // namespace

void bind_plant(nb::module_& m) {
    m.def("plant_histories", [](const Resources& resources, nb::handle description,
                                nb::handle times, std::uint64_t seed, std::size_t first,
                                std::size_t threads, Array<double, -1, -1> rows) {
        const Plant plant = plant_of(Fields(description));
        const Window window = window_of(Fields(times));
        if (rows.shape(1) != RowLayout(plant, window).size)
            throw std::invalid_argument("the rows have the wrong length");
        nb::gil_scoped_release unlocked;
        in_parts(rows.shape(0), threads, [&](std::size_t from, std::size_t to) {
            PlantHistory history(plant, window, resources);
            std::vector<double> row(rows.shape(1));  // its own, so that threads share no cache line
            for (std::size_t i = from; i < to; ++i) {
                history.run(Stream(seed).branch(first + i), row.data());
                std::copy(row.begin(), row.end(), &rows(i, 0));
            }
        });
    });
    m.def("plant_changes", [](const Resources& resources, nb::handle description, nb::handle times,
                              std::uint64_t seed) {
        const Plant plant = plant_of(Fields(description));
        const Window window = window_of(Fields(times));
        std::vector<Change> changes;
        std::vector<double> row(RowLayout(plant, window).size);
        PlantHistory history(plant, window, resources);
        history.changes = &changes;
        history.run(Stream(seed).branch(0), row.data());
        return changes;
    });
}
