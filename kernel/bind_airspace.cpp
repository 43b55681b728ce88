// The Python bindings of the terminal-area simulation. Its named tuples come in as plain ones.
#include <nanobind/stl/complex.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "arrays.hpp"
#include "forecast.hpp"
#include "separation.hpp"
#include "surveillance.hpp"

using namespace lambdatau;

namespace {

using Told = std::tuple<double, double, double, double, double, int>;
using Able = std::tuple<nb::handle, std::size_t, double, double, double, double, double, double,
                        double, double>;
using Strip = std::tuple<nb::handle, Place, double, double>;
using Fix = std::tuple<Place, double, double, Place>;
using Way = std::tuple<std::vector<Fix>, int, double, int, double>;
using Began = std::tuple<double, Place, double, double, double, Told, Able, Place, double, bool>;

Instruction instruction_of(const Told& told) {
    return std::apply([](auto... each) { return Instruction{each...}; }, told);
}

Performance performance_of(const Able& able) {
    return std::apply([](nb::handle, std::size_t kind, double,
                         auto... each) { return Performance{kind, each...}; },
                      able);
}

Runway runway_of(const Strip& strip) { return {std::get<1>(strip), std::get<2>(strip)}; }

void bind_aircraft(nb::module_& m) {
    nb::class_<Aircraft>(m, "Aircraft")
        .def("__init__",
             [](Aircraft* self, int number, const Able& able, const std::vector<Strip>& strips) {
                 std::vector<Runway> runways;
                 for (const Strip& each : strips) runways.push_back(runway_of(each));
                 new (self) Aircraft(number, performance_of(able), std::move(runways));
             })
        .def("move_like", [](Aircraft& self, const Aircraft& other) { self = other; })
        .def("place", &Aircraft::place)
        .def("receive", [](Aircraft& self, const Told& told,
                           long serial) { self.receive(instruction_of(told), serial); })
        .def("act", [](Aircraft& self, const Told& told) { self.act(instruction_of(told)); })
        .def("begin_blunder", &Aircraft::begin_blunder)
        .def("set_rates", [](Aircraft& self, double turn,
                             double climb) { self.able.turn = turn, self.able.climb = climb; })
        .def_ro("number", &Aircraft::number)
        .def_ro("at", &Aircraft::at)
        .def_ro("altitude", &Aircraft::altitude)
        .def_ro("course", &Aircraft::course)
        .def_ro("speed", &Aircraft::speed)
        .def_ro("cleared", &Aircraft::cleared)
        .def_ro("approaches", &Aircraft::approaches)
        .def_ro("to_go", &Aircraft::to_go)
        .def_ro("offset", &Aircraft::offset)
        .def_ro("blunder", &Aircraft::blunder)
        .def_rw("lane", &Aircraft::lane)
        .def_rw("wind", &Aircraft::wind)
        .def_rw("beam_offset", &Aircraft::beam_offset)
        .def_rw("beam_height", &Aircraft::beam_height)
        .def_rw("watched_from", &Aircraft::watched_from);

    m.def("fly", [](const std::vector<Aircraft*>& flying, double now) {
        std::vector<std::pair<std::size_t, bool>> found;
        for (std::size_t i = 0; i < flying.size(); ++i) {
            Aircraft& each = *flying[i];
            const int cleared = each.cleared;
            each.fly(now);
            const bool broke_off = cleared && each.cleared != cleared;
            const bool on_final = each.to_go < kNever && !each.blunder;
            if (broke_off || (on_final && (each.to_go <= each.watched_from || each.altitude <= 0)))
                found.emplace_back(i, broke_off);
        }
        return found;
    });

    nb::class_<Monitor>(m, "Monitor")
        .def(nb::init<Monitor::Table, std::vector<std::vector<bool>>, double, double>())
        .def("watch", &Monitor::watch)
        .def("violations", [](const Monitor& self) {
            nb::list rows;
            for (const Violation& v : self.violations)
                rows.append(nb::make_tuple(v.time, nb::make_tuple(v.first, v.second), v.required,
                                           v.closest, v.time_to_closest, v.vertical, v.at, v.end,
                                           v.miss));
            return rows;
        });
}

void bind_control(nb::module_& m) {
    nb::class_<Forecast>(m, "Forecast")
        .def(
            "__init__",
            [](Forecast* self, const Began& began, const Way& way,
               const std::optional<Strip>& strip) {
                const auto& [time, at, altitude, course, speed, holding, able, wind, wait,
                             redirect] = began;
                const auto& [fixes, lane, stretch, going_around, final_speed] = way;
                Route route{{}, lane, going_around, final_speed};
                for (const auto& [place, level, airspeed, reach] : fixes)
                    route.points.push_back({place + stretch * reach, level, airspeed});
                new (self) Forecast({time, at, altitude, course, speed, instruction_of(holding),
                                     performance_of(able), wind, wait, redirect},
                                    std::move(route),
                                    strip ? std::optional(runway_of(*strip)) : std::nullopt);
            },
            nb::arg(), nb::arg(), nb::arg().none())
        .def_ro("end", &Forecast::end)
        .def_ro("steady", &Forecast::steady)
        .def("told", [](const Forecast& self) {
            std::vector<Told> rows;
            for (const auto& [time, course, side, speed, altitude, lane] : self.instructions)
                rows.emplace_back(time, course, side, speed, altitude, lane);
            return rows;
        });

    nb::class_<Traffic>(m, "Traffic")
        .def(nb::init<Traffic::Table, Traffic::Table, double>())
        .def(
            "put",
            [](Traffic& self, std::size_t row, Forecast* forecast) {
                self.put(row, forecast ? forecast->track() : Track());
            },
            nb::arg(), nb::arg().none())
        .def("conflict", [](const Traffic& self, std::size_t row, Forecast& forecast, double buffer,
                            std::int64_t since) {
            return self.conflict(row, forecast.track(), buffer, since);
        });

    nb::class_<Target>(m, "Target")
        .def(nb::init<const Aircraft&, std::uint64_t>(), nb::keep_alive<1, 2>())
        .def("observe", &Target::observe)
        .def("expected_altitude", &Target::expected_altitude)
        .def("off_level", &Target::off_level)
        .def("astray", &Target::astray)
        .def_ro("at", &Target::at)
        .def_ro("altitude", &Target::altitude)
        .def_ro("velocity", &Target::velocity)
        .def_rw("horizontal", &Target::horizontal)
        .def_rw("vertical", &Target::vertical)
        .def_rw("persistence", &Target::persistence)
        .def_rw("overlook", &Target::overlook)
        .def_rw("row", &Target::row)
        .def_rw("due", &Target::due)
        .def_rw("patient_until", &Target::patient_until)
        .def_rw("leaves", &Target::leaves);

    m.def("scan", [](const std::vector<Target*>& targets, const Traffic& traffic, double now,
                     double elapsed) {
        std::vector<std::size_t> rows;
        for (Target* each : targets)
            if (each->needs_attention(traffic, now, elapsed)) rows.push_back(each->row);
        return rows;
    });
}

}  // namespace

void bind_airspace(nb::module_& m) {
    bind_aircraft(m);
    bind_control(m);
}
