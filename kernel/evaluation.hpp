// Runs a program for many times and samples: forward for chances and failure intensities, and in
// reverse for their derivatives. Times go side by side in vector registers, on several threads.
#pragma once

#include <map>

#include "closed_forms.hpp"
#include "parallel.hpp"
#include "program.hpp"
#include "sensitivity.hpp"

#if defined(__GNUC__) && defined(__x86_64__)
#define LAMBDATAU_AVX2
#endif

namespace lambdatau {

constexpr std::size_t kLanes = 16;

struct Cases {
    std::size_t samples, count;  // `count` is that of the times
    const double* times;
    const ComponentRow* table;  // samples x events
    bool long_run;
    // An event may take its values from the caller: the position of its rows in `given`, or -1.
    const std::int64_t* positions;
    const double* given;  // positions x (working, failed, begins, ends) x times
    double* out;          // samples x roots x (working, failed, begins) x times
    // If not null, the first root's derivatives: events x 2 x times. The first is that of its
    // chance by the event's, or equally of its intensity by the event's: Birnbaum's importance.
    // The second is that of its intensity by the event's chance.
    double* derivatives;
};

template <std::size_t N>
class Evaluation {
public:
    Evaluation(const Program& program, const Cases& cases)
        : program_(program), cases_(cases), values_(program.resources, program.slots) {
        std::fill_n(values_[0].working, N, 1.0), std::fill_n(values_[1].failed, N, 1.0);
        if (cases.derivatives) adjoints_ = Buffer<Adjoint>(program.resources, program.slots);
    }

    // A block is N times of one sample.
    void run(std::size_t from, std::size_t to) {
        const std::size_t blocks = (cases_.count + N - 1) / N;
        for (std::size_t block = from; block < to; ++block) {
            program_.resources->check();
            const std::size_t sample = block / blocks;
            if (block == from || block % blocks == 0) prepare(sample);
            start_ = block % blocks * N, lanes_ = std::min(N, cases_.count - start_);
            for (std::size_t i = 0; i < N; ++i) times_[i] = cases_.times[column(i)];
            for (std::size_t c = 0; c < clocks_.size(); ++c)
                phases_[c].set(clocks_[c], cases_.long_run, times_);
            forward();
            store(cases_.out + sample * program_.outputs.size() * 3 * cases_.count + start_);
            if (cases_.derivatives) reverse();
        }
    }

private:
    using Values = Signals<N>;
    struct Adjoint {
        double birnbaum[N], of_intensity[N];
    };
    struct Precise {
        DoubleDouble working, failed;
        double begins, ends;
    };

    std::size_t column(std::size_t lane) const { return start_ + std::min(lane, lanes_ - 1); }

    void prepare(std::size_t sample) {
        std::map<std::pair<double, double>, Index> known;
        forms_.clear(), clocks_.clear(), clock_of_.clear();
        for (const Index event : program_.used) {
            const ComponentRow& row = cases_.table[sample * program_.events + event];
            forms_.emplace_back(row, cases_.long_run);
            clock_of_.push_back(0);
            if (!forms_.back().tested()) continue;
            const auto [at, added] = known.try_emplace({row.first_test, row.period}, known.size());
            if (added) clocks_.push_back(row);
            clock_of_.back() = at->second;
        }
        phases_.resize(std::max<std::size_t>(clocks_.size(), 1));
    }

    // `number` counts the events in the order in which they are loaded.
    void load(Index event, std::size_t number, Values& out) const {
        if (cases_.positions[event] < 0)
            return forms_[number].at(times_, &phases_[clock_of_[number]], out);
        const double* rows = cases_.given + cases_.positions[event] * 4 * cases_.count;
        for (double* row : {out.working, out.failed, out.begins, out.ends}) {
            for (std::size_t i = 0; i < N; ++i) row[i] = rows[column(i)];
            rows += cases_.count;
        }
        std::fill_n(out.cancelled, N, 0.0);
    }

    void forward() {
        std::size_t loads = 0;
        for (std::size_t k = 0; k < program_.instructions.size(); ++k) {
            const auto& [slot, node] = program_.instructions[k];
            if (node.selector == kNone) {
                load(node.low, loads++, values_[slot]);
                continue;
            }
            const Values &in = values_[node.selector], &low = values_[node.low];
            const Values& high = values_[node.high];
            if (node.mends != kNone)
                with_negation(in, low, high, values_[node.mends].failed, values_[node.fails].failed,
                              values_[slot]);
            else if (program_.monotone)
                without_negation<false>(in, low, high, values_[slot]);
            else
                without_negation<true>(in, low, high, values_[slot]);
        }
    }

    // The difference between the branches, taken on whichever side has the smaller numbers.
    static double slope(const Values& low, const Values& high, std::size_t i, double& size) {
        const double a = high.failed[i], b = low.failed[i], c = low.working[i], d = high.working[i];
        size = a <= c ? b : d;
        const double difference = (a <= c ? a : c) - size;
        return difference > 0 ? difference : 0;
    }

    template <bool WithEnds>
    static void without_negation(const Values& in, const Values& low, const Values& high,
                                 Values& __restrict out) {
        for (std::size_t i = 0; i < N; ++i) {
            const double p = in.working[i], q = in.failed[i];
            double size;
            const double critical = slope(low, high, i, size);
            out.working[i] = p * low.working[i] + q * high.working[i];
            out.failed[i] = p * low.failed[i] + q * high.failed[i];
            out.begins[i] = p * low.begins[i] + q * high.begins[i] + in.begins[i] * critical;
            if (WithEnds) out.ends[i] = p * low.ends[i] + q * high.ends[i] + in.ends[i] * critical;
            out.cancelled[i] = p * low.cancelled[i] + q * high.cancelled[i] + in.begins[i] * size +
                               in.cancelled[i] * critical;
        }
    }

    static void with_negation(const Values& in, const Values& low, const Values& high,
                              const double* mends, const double* fails, Values& __restrict out) {
        for (std::size_t i = 0; i < N; ++i) {
            const double p = in.working[i], q = in.failed[i];
            out.working[i] = p * low.working[i] + q * high.working[i];
            out.failed[i] = p * low.failed[i] + q * high.failed[i];
            out.begins[i] = p * low.begins[i] + q * high.begins[i] + in.begins[i] * fails[i] +
                            in.ends[i] * mends[i];
            out.cancelled[i] = p * low.cancelled[i] + q * high.cancelled[i] +
                               in.cancelled[i] * (fails[i] + mends[i]);
        }
    }

    void store(double* out) {
        const std::size_t count = cases_.count;
        bool doubtful[N] = {};
        for (std::size_t root = 0; root < program_.outputs.size(); ++root) {
            const Values& top = values_[program_.outputs[root]];
            double* rows = out + root * 3 * count;
            for (std::size_t i = 0; i < lanes_; ++i) {
                const double total = top.working[i] + top.failed[i];
                rows[i] = top.working[i] / total, rows[count + i] = top.failed[i] / total;
                rows[2 * count + i] = top.begins[i];
                doubtful[i] |= top.cancelled[i] > 1e4 * top.begins[i];
            }
        }
        for (std::size_t i = 0; i < lanes_; ++i) {
            if (!doubtful[i]) continue;
            with_twice_the_digits(i);
            for (std::size_t root = 0; root < program_.outputs.size(); ++root)
                out[(root * 3 + 2) * count + i] = precise_[program_.outputs[root]].begins;
        }
    }

    void with_twice_the_digits(std::size_t lane) {
        if (!precise_.size()) precise_ = Buffer<Precise>(program_.resources, program_.slots);
        precise_[0].working = precise_[1].failed = {1};
        std::size_t loads = 0;
        for (std::size_t k = 0; k < program_.instructions.size(); ++k) {
            const auto& [slot, node] = program_.instructions[k];
            if (node.selector == kNone) {
                Values event;
                load(node.low, loads++, event);
                const auto chance = detail::widen({event.working[lane], event.failed[lane]});
                precise_[slot] = {chance[0], chance[1], event.begins[lane], event.ends[lane]};
                continue;
            }
            const Precise &in = precise_[node.selector], &low = precise_[node.low];
            const Precise& high = precise_[node.high];
            const double p = in.working.head, q = in.failed.head;
            double mends = 0, fails = high.failed.head <= low.working.head
                                          ? std::abs(high.failed.minus(low.failed))
                                          : std::abs(low.working.minus(high.working));
            if (node.mends != kNone)
                mends = precise_[node.mends].failed.head, fails = precise_[node.fails].failed.head;
            precise_[slot] = {
                in.working * low.working + in.failed * high.working,
                in.working * low.failed + in.failed * high.failed,
                p * low.begins + q * high.begins + in.begins * fails + in.ends * mends,
                p * low.ends + q * high.ends + in.ends * fails + in.begins * mends};
        }
    }

    void reverse() {
        std::fill_n(&adjoints_[0], program_.slots, Adjoint{});
        std::fill_n(adjoints_[program_.outputs[0]].birnbaum, N, 1.0);
        for (std::size_t k = program_.instructions.size(); k-- > 0;) {
            const auto& [slot, node] = program_.instructions[k];
            const Adjoint own = adjoints_[slot];
            if (node.selector == kNone) {
                double* rows = cases_.derivatives + node.low * 2 * cases_.count + start_;
                std::copy_n(own.birnbaum, lanes_, rows);
                std::copy_n(own.of_intensity, lanes_, rows + cases_.count);
                continue;
            }
            const Values &in = values_[node.selector], &low = values_[node.low];
            const Values& high = values_[node.high];
            // Each is a product's derivative: the selector's intensity is the rate of its chance.
            const auto pass = [&](Index to, const auto& factor, const auto& rate) {
                Adjoint& next = adjoints_[to];
                for (std::size_t i = 0; i < N; ++i) {
                    next.birnbaum[i] += own.birnbaum[i] * factor(i);
                    next.of_intensity[i] +=
                        own.of_intensity[i] * factor(i) + own.birnbaum[i] * rate(i);
                }
            };
            double size;
            pass(
                node.low, [&](std::size_t i) { return in.working[i]; },
                [&](std::size_t i) { return -in.begins[i]; });
            pass(
                node.high, [&](std::size_t i) { return in.failed[i]; },
                [&](std::size_t i) { return in.begins[i]; });
            pass(
                node.selector, [&](std::size_t i) { return slope(low, high, i, size); },
                [&](std::size_t i) { return high.begins[i] - low.begins[i]; });
        }
    }

    const Program& program_;
    const Cases& cases_;
    Buffer<Values> values_;
    Buffer<Adjoint> adjoints_;
    Buffer<Precise> precise_;
    std::vector<ClosedForm> forms_;
    std::vector<Index> clock_of_;
    std::vector<ComponentRow> clocks_;
    std::vector<Phases<N>> phases_;
    std::size_t start_ = 0, lanes_ = N;
    double times_[N];
};

#ifdef LAMBDATAU_AVX2
// Everything that it calls is compiled again within it, for these instructions.
__attribute__((target("avx2"), flatten)) inline void run_with_avx2(Evaluation<kLanes>& evaluation,
                                                                   std::size_t from,
                                                                   std::size_t to) {
    evaluation.run(from, to);
}
#endif

inline bool has_avx2() {
#ifdef LAMBDATAU_AVX2
    return __builtin_cpu_supports("avx2");
#else
    return false;
#endif
}

// Uses up to `threads`, and `vectors` if so asked, where the work is enough to gain by them.
inline void evaluate(const Program& program, const Cases& cases, bool vectors,
                     std::size_t threads) {
    if (cases.derivatives && (!program.reversible || program.outputs.size() != 1))
        throw std::invalid_argument("derivatives need one root with no negation, and all values");
    const std::size_t work = cases.samples * cases.count * program.instructions.size();
    const std::size_t room = program.resources->spare() / 2 / program.slots;
    vectors = vectors && cases.count >= 4 && room > 2 * sizeof(Signals<kLanes>);
    const std::size_t each = 2 * (vectors ? sizeof(Signals<kLanes>) : sizeof(Signals<1>));
    threads = std::min({threads, work / 100'000, room / each});
    const std::size_t blocks = vectors ? (cases.count + kLanes - 1) / kLanes : cases.count;
    in_parts(cases.samples * blocks, threads, [&](std::size_t from, std::size_t to) {
        if (!vectors) return Evaluation<1>(program, cases).run(from, to);
        Evaluation<kLanes> evaluation(program, cases);
#ifdef LAMBDATAU_AVX2
        if (has_avx2()) return run_with_avx2(evaluation, from, to);
#endif
        evaluation.run(from, to);
    });
}

}  // namespace lambdatau
