// The state over time of a component with constant rates, for several times side by side.
//
// The loops over lanes have no branch and call no library, so that the compiler turns them into
// vector instructions. One lane gives the same bits as many.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace lambdatau {

// `begins` and `ends` are expected failures and repairs an hour. `cancelled` is the size of what
// was subtracted on the way to `begins`, which says how many of its digits are sure.
template <std::size_t N>
struct Signals {
    double working[N], failed[N], begins[N], ends[N], cancelled[N];
};

struct Decay {
    double left, gone;  // exp(-x) and 1 - exp(-x), each to its last digit or two
};

inline Decay decay(double x) {
    const double limited = x < 708 ? x : 708, round_off = 6755399441055744.0;  // 1.5 x 2^52
    const double shifted = limited * 1.4426950408889634 + round_off, halvings = shifted - round_off;
    const double r = (halvings * 0.6931471803691238 - limited) + halvings * 1.9082149292705877e-10;
    // Taylor's series of exp(r) - 1, where |r| is at most half of log 2, in Estrin's order.
    const double r2 = r * r, r4 = r2 * r2;
    const double low = (1. / 2 + r * (1. / 6)) + r2 * (1. / 24 + r * (1. / 120));
    const double middle = (1. / 720 + r * (1. / 5040)) + r2 * (1. / 40320 + r * (1. / 362880));
    const double high =
        (1. / 3628800 + r * (1. / 39916800)) + r2 * (1. / 479001600 + r * (1. / 6227020800));
    const double series = r + r2 * (low + r4 * (middle + r4 * high));
    std::uint64_t bits;
    std::memcpy(&bits, &shifted, sizeof bits);
    bits = (1023 - bits) << 52;
    double power;  // 2 to the power of -halvings
    std::memcpy(&power, &bits, sizeof power);
    power = x < 708 ? power : 0;
    return {power + power * series, (1 - power) - power * series};
}

// A row of the caller's table. A repair rate may be infinite. A period of 0 means no tests.
struct ComponentRow {
    double probability, rate, repair, first_test, period;
};

// Where each lane's time stands in one schedule of tests. A test at that very time is yet to come.
template <std::size_t N>
struct Phases {
    void set(const ComponentRow& row, bool long_run, const double* times) {
        for (std::size_t i = 0; i < N; ++i) {
            const double passed = (times[i] * (1 - 1e-14) - row.first_test) / row.period;
            tests[i] = std::max(std::ceil(passed), 0.0);
            odd[i] = tests[i] - 2 * std::floor(tests[i] / 2);
            const double last = row.first_test + (tests[i] - 1) * row.period;
            since[i] = times[i] - (tests[i] > 0 || long_run ? last : 0);
        }
    }
    double tests[N], odd[N], since[N];  // `odd` is 1 if the number of tests is
};

// In the long run, time 0 is the start of a distant period.
class ClosedForm {
public:
    ClosedForm() = default;
    ClosedForm(const ComponentRow& given, bool long_run) : row(given), long_run_(long_run) {
        if (!tested() || std::isinf(row.repair)) return;
        // From test to test, it is a chain of two states: working, and found to be failed.
        const double breaks = decay(row.rate * row.period).gone;
        const double mends = repaired_and_working(row.period);
        const double change = std::max(breaks + mends, 1e-300);
        settled_ = {mends / change, breaks / change};
        first_ = decay(row.rate * row.first_test);
        // A part that was repaired late is younger, so the chances can overshoot by turns.
        overshoots_ = change > 1;
        forgetting_ = std::min(overshoots_ ? -std::log(change - 1) : -std::log1p(-change), 1e3);
    }

    bool tested() const { return row.period > 0; }

    // `phases` is read only if it is tested.
    template <std::size_t N>
    void at(const double* __restrict times, const Phases<N>* __restrict phases,
            Signals<N>& __restrict out) const {
        const double p = row.probability, rate = row.rate, repair = row.repair;
        const auto set = [&](std::size_t i, double working, double failed, double ends) {
            out.working[i] = working, out.failed[i] = failed;
            out.begins[i] = rate * working, out.ends[i] = ends, out.cancelled[i] = 0;
        };
        if (tested() && std::isinf(repair)) {
            for (std::size_t i = 0; i < N; ++i) {
                const Decay life = decay(rate * phases->since[i]);
                set(i, life.left, life.gone, 0);
            }
        } else if (tested()) {
            tested_and_repaired(*phases, out);
        } else if (std::isinf(repair)) {
            for (std::size_t i = 0; i < N; ++i) set(i, 1, 0, rate);
        } else if (rate == 0 && repair == 0) {
            for (std::size_t i = 0; i < N; ++i) set(i, 1 - p, p, 0);
        } else {
            const double up = repair / (rate + repair), down = rate / (rate + repair);
            if (long_run_) {
                for (std::size_t i = 0; i < N; ++i) set(i, up, down, repair * down);
                return;
            }
            for (std::size_t i = 0; i < N; ++i) {
                const Decay start = decay((rate + repair) * times[i]);
                const double failed = start.left * p + start.gone * down;
                set(i, start.left * (1 - p) + start.gone * up, failed, repair * failed);
            }
        }
    }

    ComponentRow row{};

private:
    double repaired_and_working(double time) const {
        const double gap = std::abs(row.rate - row.repair);
        const double overlap = gap > 0 ? decay(gap * time).gone / gap : time;
        return row.repair * decay(std::min(row.rate, row.repair) * time).left * overlap;
    }

    template <std::size_t N>
    void tested_and_repaired(const Phases<N>& __restrict phases, Signals<N>& __restrict out) const {
        double good[N], found[N];  // just after the last test
        const Decay settled = settled_, first = first_;
        const double forgetting = forgetting_, overshoots = overshoots_;
        std::fill_n(good, N, settled.left), std::fill_n(found, N, settled.gone);
        if (!long_run_)
            for (std::size_t i = 0; i < N; ++i) {
                const double tests = phases.tests[i];
                const Decay size = decay(forgetting * (tests > 1 ? tests - 1 : 0));
                const bool negative = overshoots > phases.odd[i];
                const Decay start{negative ? -size.left : size.left,
                                  negative ? 1 + size.left : size.gone};
                good[i] = tests > 0 ? start.left * first.left + start.gone * settled.left : 1;
                found[i] = tests > 0 ? start.left * first.gone + start.gone * settled.gone : 0;
            }
        const double rate = row.rate, repair = row.repair;
        const double gap = std::max(std::abs(rate - repair), 1e-150), scale = repair / gap;
        const double slow = std::min(rate, repair), swapped = repair < rate;
        for (std::size_t i = 0; i < N; ++i) {
            const Decay slower = decay(slow * phases.since[i]);
            const Decay extra = decay(gap * phases.since[i]);
            const Decay faster{slower.left * extra.left, slower.gone + slower.left * extra.gone};
            const double survives = swapped != 0 ? faster.left : slower.left;
            const double fails = swapped != 0 ? faster.gone : slower.gone;
            const double waiting = swapped != 0 ? slower.left : faster.left;
            const double back = scale * extra.gone * slower.left;  // repaired, and still working
            const double again = 1 - back;
            out.working[i] = good[i] * survives + found[i] * back;
            out.failed[i] = good[i] * fails + found[i] * (again > 0 ? again : 0);
            out.begins[i] = rate * out.working[i];
            out.ends[i] = repair * found[i] * waiting;
            out.cancelled[i] = 0;
        }
    }

    bool long_run_ = false, overshoots_ = false;
    Decay settled_{}, first_{};  // the chances of passing and failing a distant test, and the first
    double forgetting_ = 0;      // how fast the first gives way to the distant, for each test
};

}  // namespace lambdatau
