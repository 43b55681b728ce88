// The bindings of what builds and solves Markov chains.
#include "arrays.hpp"
#include "state_space.hpp"
#include "transient.hpp"

using namespace lambdatau;

using Numbers = Array<const std::int32_t, -1>;
using Rates = Array<const double, -1>;

static Inflows inflows(const Numbers& starts, const Numbers& sources, const Rates& rates,
                       std::size_t states) {
    if (!states || starts.size() != states + 1 || sources.size() != rates.size() ||
        std::size_t(starts(states)) != rates.size())
        throw std::invalid_argument("not a sparse matrix of this size");
    return {states, starts.data(), sources.data(), rates.data()};
}

using UnitFields = std::tuple<double, double, std::int64_t, bool, bool, double, bool, std::int64_t,
                              double, std::int64_t, std::int64_t>;
using GateFields = std::tuple<Index, std::int64_t, std::vector<Index>>;
using ChainFields =
    std::tuple<std::vector<double>, std::vector<std::int32_t>, std::vector<std::int32_t>,
               std::vector<double>, decltype(GivenChain::modes)>;

static nb::tuple state_space(const Resources& resources, const std::vector<UnitFields>& units,
                             std::size_t inputs, const std::vector<GateFields>& gates,
                             std::vector<Index> ports, std::vector<std::vector<Index>> twins,
                             std::vector<std::vector<std::uint8_t>> occasions, std::size_t most,
                             bool absorbing, bool monotone,
                             const std::vector<ChainFields>& chains) {
    StateSpace::Description system{{},        inputs, {},        ports,    twins,
                                   occasions, most,   absorbing, monotone, {}};
    for (const ChainFields& chain : chains)
        system.chains.push_back(
            std::apply([](auto... each) { return GivenChain{each...}; }, chain));
    for (const UnitFields& unit : units)
        system.units.push_back(std::apply([](auto... each) { return Unit{each...}; }, unit));
    for (const auto& [node, needed, literals] : gates)
        system.gates.push_back({node, needed, literals});
    std::optional<StateSpace> space;
    {
        nb::gil_scoped_release unlocked;
        space.emplace(resources, std::move(system));
    }
    return nb::make_tuple(as_bytes(space->start), as_bytes(space->patterns),
                          as_bytes(space->transitions), as_bytes(space->weights));
}

void bind_chains(nb::module_& m) {
    nb::exception<TooManyStates>(m, "TooManyStates");
    m.def("state_space", &state_space);

    m.def("eliminate", [](const SharedResources& resources, Numbers starts, Numbers sources,
                          Rates rates, std::size_t band, Array<double, -1> out) {
        nb::gil_scoped_release unlocked;
        eliminate(resources, inflows(starts, sources, rates, out.size()), band, out.data());
    });
    m.def("sweep", [](Numbers starts, Numbers sources, Rates rates, Rates exits, std::size_t from,
                      double keep, Array<double, -1, 2> pairs) {
        if (exits.size() != pairs.shape(0)) throw std::invalid_argument("one exit rate a state");
        nb::gil_scoped_release unlocked;
        return sweep(inflows(starts, sources, rates, exits.size()), exits.data(), from, keep,
                     pairs.data());
    });
    m.def("uniformise", [](const Resources& resources, Numbers starts, Numbers sources,
                           Rates chances, double jumps, Array<double, -1> state) {
        nb::gil_scoped_release unlocked;
        uniformise(resources, inflows(starts, sources, chances, state.size()), jumps, state.data());
    });
    m.def("implicit_step",
          [](const Resources& resources, Numbers starts, Numbers sources, Rates rates, Rates exits,
             double pace, Rates before, Array<double, -1> after, std::size_t most) {
              if (exits.size() != after.size() || before.size() != after.size())
                  throw std::invalid_argument("one value a state");
              nb::gil_scoped_release unlocked;
              return implicit_step(resources, inflows(starts, sources, rates, after.size()),
                                   exits.data(), pace, before.data(), after.data(), most);
          });
}
