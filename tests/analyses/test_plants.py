"""Standby, crews, stores, preventive work and production."""

import math

import pytest
import random_plants
from scipy.integrate import quad

from lambdatau import InputError, Study, load

from support import close, write

PUMP = {"mtbf": "1000 h", "mttr": "24 h", "count": 3, "crew": "fitters"}
PUMPS = {
    "crews": {"fitters": {"size": 1}},
    "components": {"pump": PUMP | {"standby": {"running": 2, "dormancy": 0}}},
    "blocks": {"full_flow": "2 of pump"},
    "production": {"plant": {"design": 100, "stages": {"pumping": {"pump": 50}}}},
}
WITH_STORE = PUMPS | {
    "stores": {"kits": {"stock": 1, "lead_time": {"exponential": "4 wk"}}},
    "components": {"pump": PUMPS["components"]["pump"] | {"store": "kits"}},
}
WEARS = {"weibull": {"shape": 2.5, "scale": "1000 h"}, "repair_time": {"fixed": "50 h"}}


def holds(sampled, right):
    """Within twice the 95 % interval, so that a right model fails once in ten thousand."""
    low, high = sampled.bounds
    return (
        sampled.method == "sampled" and 2 * low - sampled.value <= right <= 2 * high - sampled.value
    )


def alone(component, **sections):
    stages = {"plant": {"design": 1, "stages": {"only": {"unit": 1}}}}
    return Study(
        components={"unit": component}, gates={"down": "all of unit"}, production=stages, **sections
    ).run()


@pytest.mark.parametrize(
    ("sections", "down", "output"),
    [(WITH_STORE, 0.13659828, 0.9215808988), (PUMPS, 0.00224618, 0.9988505876)],
)
def test_three_pumps_by_both_routes(sections, down, output):
    results = Study(**sections).run(simulate=True)
    for found, right in (
        (results["full_flow"]["unavailability"], down),
        (results["plant"]["production_availability"], output),
    ):
        assert (found.method, found.value) == ("exact", close(right, 3e-6))
        assert holds(found.simulated, right)
    assert sum(each.share for each in results["plant"].losses) == close(
        1 - results["plant"]["production_availability"].simulated.value, 1e-9
    )


def test_two_components_share_a_fitter():
    parts = {"a": {"mtbf": "500 h", "mttr": "10 h"}, "b": {"mtbf": "800 h", "mttr": "40 h"}}
    components = {name: each | {"crew": "fitter"} for name, each in parts.items()}
    study = Study(components=components, crews={"fitter": {"size": 1}}, gates={"both": "a and b"})
    found = study.run(simulate=True)["both"]["unavailability"]
    assert found.value == close(0.0037677045, 1e-7) and holds(found.simulated, 0.0037677045)


def test_random_plants_agree_with_brute_force():
    outside = 0
    for seed in range(60):
        plant = random_plants.random_plant(seed)
        results = Study(**random_plants.sections(plant)).run(
            simulate=True, samples=300, details=False
        )
        for (name, key), right in random_plants.truths(plant).items():
            found = results[name][key]
            assert (found.method, found.value) == ("exact", pytest.approx(right, rel=1e-7)), seed
            if found.simulated.bounds:
                assert holds(found.simulated, right), (seed, key)
                outside += not found.simulated.bounds[0] <= right <= found.simulated.bounds[1]
    assert outside < 20


def test_replacement_by_age_has_its_renewal_formula():
    results = alone(WEARS | {"preventive": {"after": "500 h", "takes": "10 h"}})
    lasts, up = math.exp(-(0.5**2.5)), quad(lambda t: math.exp(-((t / 1000) ** 2.5)), 0, 500)[0]
    cycle = up + 10 * lasts + 50 * (1 - lasts)
    assert holds(results["down"]["unavailability"], 1 - up / cycle)
    assert holds(results["down"]["frequency"], 1 / cycle)
    assert results["plant"].losses[0].in_preventive_work == close(10 * lasts / cycle, 0.02)


def test_units_that_take_turns_are_never_down_together():
    unit = {"mtbf": "1e30 h", "mttr": "1 h", "count": 2}
    for staggered, right in (False, 0.1), (True, 0):
        work = {"every": "100 h", "takes": "10 h", "staggered": staggered}
        assert alone(unit | {"preventive": work})["down"]["unavailability"].value == close(
            right, 0.01
        )


def test_work_waits_for_the_shift():
    """It stops on Friday at noon, and its 6 h of work end on Monday at 10."""
    work = {"every": "1 wk", "first": "4 d + 12 h", "takes": "6 h"}
    unit = {"mtbf": "1e30 h", "mttr": "1 h", "crew": "days", "preventive": work}
    crews = {"days": {"size": 1, "shift": {"start": "8 h", "length": "8 h", "days": 5}}}
    results = alone(unit, crews=crews, mission_time="10 wk + 1 d")
    assert results["down"]["mdt"].value == close(70) and results["days"]["wait"].value == close(64)


def test_a_fixed_lead_time_follows_palms_theorem():
    """With failures that never stop, the parts on order have a Poisson distribution."""
    unit = {
        "mtbf": "100 h",
        "mttr": "0 h",
        "count": 30,
        "standby": {"running": 1, "dormancy": 0},
        "store": "kits",
    }
    results = alone(
        unit, stores={"kits": {"stock": 2, "lead_time": "150 h"}}, simulation={"effort": 0.05}
    )
    assert holds(results["kits"]["stock_out_chance"], 1 - math.exp(-1.5) * 2.5)


def test_units_that_stop_with_the_plant():
    parts = {"a": {"mtbf": "10 h", "mttr": "2 h"}, "b": {"mtbf": "20 h", "mttr": "8 h"}}
    plant = {"design": 1, "stages": {"x": {"a": 1}, "y": {"b": 1}}}
    running, stopping = (
        Study(components=parts, production={"p": plant | {"units_stop_with_it": stop}}).run()["p"]
        for stop in (False, True)
    )
    assert running["production_availability"].value == close(1 / 1.2 / 1.4)
    assert holds(stopping["production_availability"], 1 / 1.6)


def test_a_standby_that_is_never_repaired_lasts_two_lives():
    unit = {
        "weibull": {"shape": 2, "scale": "100 h"},
        "count": 2,
        "standby": {"running": 1, "dormancy": 0},
    }
    results = alone(unit, mission_time="150 h", requirements=["down.mttf > 1 h"])
    right = quad(
        lambda t: t / 5000 * math.exp(-t * t / 1e4) * -math.expm1(-((150 - t) ** 2) / 1e4), 0, 150
    )[0]
    assert holds(results["down"]["unreliability"], right)
    assert holds(results["down"]["mttf"], 100 * math.sqrt(math.pi))


def test_the_spread_of_a_year():
    """A year has a Poisson number of stops, with mean 2, and each costs 87.6 h."""
    found = alone({"mtbf": "4292.4 h", "repair_time": {"fixed": "87.6 h"}})["plant"]
    assert [found[f"production_p{p}"].value for p in (10, 50, 90)] == close([0.96, 0.98, 1], 1e-6)


def test_a_group_chain_and_a_standby_agree():
    group = {
        "units": 3,
        "needed": 2,
        "failure_rate": "1e-3 /h",
        "standby_rate": "0 /h",
        "mttr": "24 h",
        "crews": 1,
    }
    assert Study(chains={"g": {"group": group}}).run()["g"]["down"].value == close(0.00224618, 3e-6)


def test_a_held_unit_gives_nothing():
    found = Study(**PUMPS, failed=["pump[1]"]).run()["full_flow"]["unavailability"]
    assert found.value == close(1 - 1 / (1 + 0.048 + 0.048 * 0.024))


def test_a_seed_gives_the_same_figures_on_any_number_of_workers():
    sections = WITH_STORE | {
        "components": {"pump": WEARS | {"count": 3, "crew": "fitters", "store": "kits"}}
    }
    one, two, other = (
        Study(**sections).run(workers=workers, seed=seed).to_dict()["results"]
        for workers, seed in ((1, 3), (2, 3), (1, 4))
    )
    assert one == two != other


def test_shared_random_numbers_show_a_difference_that_the_intervals_hide():
    quicker = {"cost": {"initial": 1}, "set": {"components.unit.repair_time.fixed": "49.9 h"}}
    unit = WEARS | {"preventive": {"after": "1e9 h", "takes": "1 h"}}
    found = alone(
        unit,
        alternatives={"quicker": quicker},
        mission_time="1 yr",
        comparison={"measures": ["plant.production_availability"]},
    ).alternatives
    own, key = found.each["quicker"], "plant.production_availability"
    assert own.bounds[key][0] < found.baseline.bounds[key][1]
    assert (
        own.improvement_shown
        and 0 < own.improvement_bounds[0] < 1e-4 < 2 * own.improvement_bounds[1] < 3e-4
    )


def test_the_cheapest_stock_that_meets_the_requirement():
    kits = WITH_STORE["stores"]["kits"] | {"holding_cost": "1000 /yr"}
    sections = WITH_STORE | {
        "stores": {"kits": kits},
        "requirements": ["full_flow.unavailability < 0.01"],
    }
    choose = {"stores.kits.stock": [*range(7)], "crews.fitters.size": [1]}
    best = (
        Study(**sections, optimise={"minimise": "plant.cost", "choose": choose}).run().optimise.best
    )

    def met(stock):
        return (
            Study(**sections | {"stores": {"kits": kits | {"stock": stock}}})
            .run()
            .requirements[0]
            .met
        )

    stock = int(best.values["stores.kits.stock"])
    assert met(stock) and not met(stock - 1) and best.measures["plant.cost"] == close(1000 * stock)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("components: {a: {mtbf: 9 h, mttr: 1 h, crew: fiters}}", "no crew 'fiters'"),
        ("components: {a: {mtbf: 9 h, mttr: 1 h, count: 2, standby: {running: 3}}}", "there are 2"),
        ("components: {a: {mtbf: 9 h, crew: fitters}}", "never repaired"),
        ("stores: {kits: {stock: 1}}", "never be refilled"),
        ("stores: {kits: {stock: 1, turnaround: 9 h, scrap: 0.1}}", "never be refilled"),
        ("production: {p: {design: 1, stages: {x: {pmp: 1}}}}", "'pmp' is not a component"),
    ],
)
def test_a_fault_is_named_with_its_line(line, message):
    with pytest.raises(InputError, match=message) as caught:
        load(write("s.yaml", f"lambdatau: 1\ncrews: {{fitters: {{size: 1}}}}\n{line}\n"))
    assert caught.value.problems[0].place.line == 3


def test_a_crew_that_cannot_keep_up():
    for mttr, warned in ("24 h", False), ("400 h", True):
        results = Study(**PUMPS | {"components": {"pump": PUMP | {"mttr": mttr}}}).run(
            details=False
        )
        assert any("cannot keep up" in each.message for each in results.warnings) == warned


def test_a_unit_that_keeps_running_is_down_only_for_the_work():
    work = {"every": "1 wk", "first": "5 d", "takes": "6 h", "keeps_running": True}
    unit = {"mtbf": "1e30 h", "mttr": "1 h", "crew": "days", "preventive": work}
    crews = {"days": {"size": 1, "call_out": "3 h", "shift": {"length": "8 h", "days": 5}}}
    results = alone(unit, crews=crews, mission_time="10 wk + 1 d")
    assert (
        results["down"]["mdt"].value == close(6)
        and results["down"]["expected_failures"].value == 10
    )


def test_an_alternative_is_weighed_against_the_lost_output():
    plant = PUMPS["production"]["plant"] | {"downtime_cost": "4000 /h"}
    more = {"more": {"cost": {"initial": 1000}, "set": {"stores.kits.stock": 2}}}
    study = Study(**WITH_STORE | {"production": {"plant": plant}}, alternatives=more)
    results, better = study.run(), study.with_alternatives("more").run()
    gained = better["plant"].production_availability - 0.9215808988
    assert results.alternatives.each["more"].net_saving == close(gained * 4000 * 87600 - 1000, 1e-6)


def test_an_elasticity_of_a_simulated_plant():
    unit = WEARS | {"preventive": {"after": "1e9 h", "takes": "1 h"}}
    asked = [{"measure": "down.unavailability", "inputs": ["components.unit.repair_time"]}]
    [found] = alone(unit, sensitivity=asked).sensitivity["down.unavailability"].values()
    assert found == close(887.3 / 937.3, 0.03)  # the mean life over the cycle


def test_a_simulated_saving_has_an_interval_and_a_corner_has_no_elasticity():
    def results(rate, **more):
        return (
            Study(
                components={"unit": WEARS},
                production={
                    "p": {"design": 1, "stages": {"s": {"unit": 1}}, "downtime_cost": rate}
                },
                crews={"fitters": {"size": 1}},
                **more,
            )
            .changed({"components.unit.crew": "fitters"})
            .run()
        )

    life = 1000 * math.gamma(1.4)
    avoided = 87600 * (50 / (life + 50) - 25 / (life + 25))
    quick = {
        "cost": {"initial": round(avoided)},
        "set": {"components.unit.repair_time.fixed": "25 h"},
    }
    found = results("1 /h", alternatives={"quick": quick}, requirements=["p.cost < 1e9"])
    low, high = found.alternatives.each["quick"].net_saving_bounds
    assert low < 0 < high < 0.05 * avoided
    assert "not shown whether quick pays" in repr(found)
    asked = [{"measure": "p.cost", "inputs": ["production.p.design"]}]
    assert math.isnan(
        results("1 /h", sensitivity=asked).sensitivity["p.cost"]["production.p.design"]
    )
