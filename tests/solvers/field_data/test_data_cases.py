"""Small logs and tables as people keep them, each with an answer worked out by other means."""

import shutil

import pytest

from support import CASES, close

YEAR = "--from", "2024-01-01", "--to", "2025-01-01"
EXPONENTIAL = "--distribution", "exponential"


@pytest.fixture
def run(command):
    """Runs a command among the cases, and gives its JSON."""
    shutil.copytree(CASES / "data", ".", dirs_exist_ok=True)

    def data(*arguments):
        done = command(*arguments, "--json")
        assert done.status in (0, 1), done.err
        return done.json

    return data


def fit_of(data, name):
    return next(each for each in data["fits"] if each["distribution"] == name)


def test_a_status_column_is_known_by_its_words(run):
    data = run("fit", "event_heading.csv")
    fit = fit_of(data, "weibull")
    assert (data["failures"], fit["parameters"]["shape"], fit["mean"]) == close(
        (3, 1.301, 4767), 2e-4
    )


def test_planned_work_is_no_failure(run):
    [found] = run("field", "planned_work.csv", *YEAR)["types"]
    assert (found["failures"], found["mut"]) == (1, 8758)


def test_a_fleet_larger_than_its_log(run):
    for arguments in (
        ("field", "fleet_count.csv", "--settings", "fleet_count.yaml"),
        ("run", "fleet_study.yaml"),
    ):
        [warning] = run(*arguments)["warnings"]
        assert warning["assumption"] and "only the 2 in the log" in warning["message"]
    whole = run(
        "field", "fleet_count.csv", "--settings", "fleet_count.yaml", "--watched", "pump=50"
    )
    assert (whole["types"][0]["mut"], whole["warnings"]) == (219_590, [])
    study = run("run", "fleet_study.yaml", "--set", "records.watched=50")
    assert (study["results"]["any_down"]["mut"], study["warnings"]) == (close(4391.8), [])


def test_dates_with_the_year_first(run, command):
    assert "--dates year-first" in command("field", "year_first").err
    assert run("field", "year_first", "--dates", "year-first")["types"][0]["mut"] == 4375


@pytest.mark.parametrize(
    "arguments",
    [
        ("fit", "censored_error_cells.xlsx", *EXPONENTIAL),
        ("spares", "critical_error_cell.xlsx", "--days", 30, "--protection", 0.9),
        ("field", "outages_error_row.xlsx", *YEAR),
    ],
)
def test_error_cells_are_named(run, command, arguments):
    done = command(*arguments)
    assert done.status == 2 and "the cell " in done.err and "holds the error #" in done.err


@pytest.mark.parametrize("name", ["censored_merged.xlsx", "censored_ok.xlsx"])
def test_a_merged_cell_fills_its_range(run, name):
    assert run("fit", name, *EXPONENTIAL)["fits"][0]["mean"] == close(3165.83, 2e-6)


@pytest.mark.parametrize(
    ("name", "hours"),
    [
        ("merged_heading.xlsx", [29.5, 2.5]),
        ("split_date_time.csv", [29.5, 2.5]),
        ("start_duration.csv", [5.5, 1.5]),
        ("dot_time.csv", [3 + 17 / 60, 8.5]),
    ],
)
def test_downtimes_in_each_shape(run, name, hours):
    data = run("field", name, *YEAR)
    assert (data["overall"]["downtimes"], data["warnings"]) == (close(hours), [])


def test_a_unit_of_measure_is_no_machine(run):
    fit = fit_of(run("fit", "unit_of_measure.csv"), "weibull")
    assert (fit["b10"], fit["mean"]) == close((1035, 1268), 4e-4)


def test_a_weak_batch(run):
    data = run("fit", "weak_batch.csv")
    fit = data["fits"][0]
    assert fit["parameters"] == close({"shape": 0.850, "scale": 9.96, "fraction": 0.01}, 5e-4)
    assert fit["log_likelihood"] == close(-179.36, 3e-5)
    assert "only 1 % of the items" in data["warnings"][0]["message"]


def test_one_system_has_poisson_limits(run):
    row = run("fit", "one_system.csv", "--times", "ages")["mean_cumulative"][3]
    assert (row["mean"], row["low"], row["high"]) == close((4, 1.3663, 9.1535), 1e-4)


def test_one_failure_and_none(run):
    assert run("fit", "one_failure.csv", *EXPONENTIAL)["fits"][0]["limits"]["scale"] == close(
        [6303, 582_922], 1e-4
    )
    [fit] = run("fit", "no_failures.csv", "--distribution", "weibull", "--fix", "shape=2")["fits"]
    assert (fit["limits"]["scale"], fit["mean"]) == ([close(4134, 1e-4), "Infinity"], None)


def test_the_warning_that_matters_is_first(run, command):
    assert (
        "runs 8712 h past the period"
        in command("field", "buried_warning.csv", *YEAR).err.splitlines()[0]
    )


def test_other_types_are_not_counted_as_outside_the_period(run, command):
    done = command("field", "filter_count.csv", *YEAR, "--type", "pump")
    assert (done.status, done.err, "outside" in done.out) == (0, "", False)


def test_parts_named_by_number_type_and_location(run):
    [part] = [each for each in run("field", "part_names")["parts"] if each["part"] == "5803295"]
    assert (part["failed"], part["failures_per_1000_h"], part["design_per_1000_h"]) == close(
        (2, 0.0678, 0.005), 1e-3
    )


def test_failure_dates_alone(run):
    found = run("field", "failure_dates_only.csv", *YEAR)["overall"]
    assert (found["mut"], found["mdt"], found["availability"]) == (5856, None, None)


def test_totals_alone(run):
    found = [
        each[key] for key in ("mut", "mdt") for each in run("field", "totals_only.csv")["types"]
    ]
    assert found == close([25216 / 6, 33790 / 11, 5.666 / 6, 7.416 / 11])


def test_a_workbook_with_a_sheet_of_notes(run):
    assert sum(each["failures"] for each in run("field", "outages.xlsx", *YEAR)["types"]) == 6


def test_lives_from_dates(run):
    data = run("fit", "life_dates.csv", *EXPONENTIAL)
    assert [row["time"] for row in data["kaplan_meier"]] == [471, 790]
    assert (data["fits"][0]["mean"], data["time_unit"]) == (close((790 + 471 + 1064) / 2), "days")


@pytest.mark.parametrize(
    ("name", "failures", "lives"),
    [
        ("textbook_words.csv", 4, 10),
        ("lives_durations.xlsx", 12, 12),
        ("left_with_entry.csv", 3, 4),
    ],
)
def test_tables_in_other_words(run, name, failures, lives):
    data = run("fit", name, *EXPONENTIAL)
    assert (data["failures"], data["lives"], len(data["fits"])) == (failures, lives, 1)


def test_a_test_of_fit(run):
    test = run("fit", "test_of_fit.csv", *EXPONENTIAL)["fits"][0]["test_of_fit"]
    assert (test["test"], test["statistic"]) == ("Kolmogorov-Smirnov", close(0.1966, 1e-4))


def test_a_lognormal_life(run):
    assert run("run", "lognormal_study.yaml")["results"]["leak"]["unreliability"] == close(
        0.0144632, 4e-6
    )


def test_spares_by_period_and_by_lead_time(run):
    data = run("spares", "spares_list.csv", "--days", 90, "--protection", 0.95)
    assert [each["demand"] for each in data["parts"]] == close(
        [12 * 2160 / 22000, 24 * 2160 / 8300]
    )
    assert "--lead-times" in data["warnings"][0]["remedy"]
    data = run("spares", "spares_lead_time.csv", "--lead-times", "--protection", 0.95)
    assert [each["demand"] for each in data["parts"]] == close([0.393, 12.49], 1e-3)
