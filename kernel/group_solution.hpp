// Solves the chain of a group of dynamic gates, by uniformisation or by repeated squaring.
// Only positive numbers are added and multiplied, so small probabilities keep their digits.
#pragma once

#include <cmath>
#include <limits>
#include <numeric>

#include "group_chain.hpp"

namespace lambdatau {

class GroupSolver {
public:
    using Row = std::vector<double>;

    GroupSolver(SharedResources resources, GroupChain built)
        : chain(std::move(built)),
          resources_(std::move(resources)),
          size_(chain.pattern_of.size()) {
        set_rates([](const Move& move) { return move.rate; });
    }

    const GroupChain chain;

    // In multiplications.
    double work(double time) const { return std::min(stepping_work(time), squaring_work(time)); }

    // For each of the rising times, the chance of each pattern. The chain must have no choices.
    std::vector<Row> at(const Row& times) {
        std::vector<Row> found;
        if (stepping_work(times.back()) <= squaring_work(times.back())) {
            found.assign(times.size(), Row(chain.patterns.size()));
            uniformise(first(), times, true, found);
            return found;
        }
        for (const double time : times) found.push_back(by_pattern(squared(time)));
        return found;
    }

    // The same at the end of each interval. Over an interval, each event of `ageing` has the
    // cumulative hazard in its column of `hazards`, in place of its rate.
    std::vector<Row> through(const Row& durations, const std::vector<int>& ageing,
                             const std::vector<Row>& hazards) {
        std::vector<Row> found, state{first()};
        for (std::size_t i = 0; i < durations.size(); ++i) {
            set_rates([&](const Move& move) {
                const auto at = std::find(ageing.begin(), ageing.end(), move.event);
                return move.rate *
                       (at == ageing.end() ? durations[i] : hazards.at(i).at(at - ageing.begin()));
            });
            uniformise(std::exchange(state[0], Row(size_)), {1.0}, false, state);
            found.push_back(by_pattern(state[0]));
        }
        set_rates([](const Move& move) { return move.rate; });
        return found;
    }

    // Whether the chain can stay in each pattern for ever.
    std::vector<bool> lasting() const {
        std::vector<std::vector<int>> sources(size_);
        std::vector<char> leaves(size_);
        std::vector<int> waiting;
        for (const Move& move : chain.moves) {
            if (chain.pattern_of[move.source] == chain.pattern_of[move.target])
                sources[move.target].push_back(move.source);
            else if (!std::exchange(leaves[move.source], true))
                waiting.push_back(move.source);
        }
        for (std::size_t i = 0; i < waiting.size(); ++i)
            for (const int source : sources[waiting[i]])
                if (!std::exchange(leaves[source], true)) waiting.push_back(source);
        std::vector<bool> found(chain.patterns.size());
        for (std::size_t state = 0; state < size_; ++state)
            if (!leaves[state]) found[chain.pattern_of[state]] = true;
        return found;
    }

    // The least or greatest chance, over all ways to choose, that the one output has failed.
    // Within each slice of the time the chooser knows how many steps will come, so it is a bound;
    // and it is reached unless the best choice depends on the time that is left.
    double extreme(double time, bool greatest) const {
        Row values(size_);
        for (std::size_t state = 0; state < size_; ++state) {
            const Pattern& pattern = chain.patterns[chain.pattern_of[state]];
            values[state] = double(greatest ? pattern.second : pattern.first);
        }
        const double jumps = pace_ * time / kSlices;
        for (int slice = 0; jumps > 0 && slice < kSlices; ++slice) {
            Row now = std::exchange(values, Row(size_)), next(size_);
            for (double k = 0; k < jumps + 9 * std::sqrt(jumps) + 40; ++k) {
                resources_->check();
                const double weight = poisson(k, jumps);
                const Row chosen = choose(now, greatest);
                for (std::size_t i = 0; i < size_; ++i)
                    values[i] += weight * now[i], next[i] = stays_[i] * now[i];
                for (std::size_t i = 0; i < steps_.size(); ++i)
                    next[chain.moves[i].source] +=
                        steps_[i] * value_of(chain.moves[i].target, now, chosen);
                now.swap(next);
            }
        }
        return mean_of(chain.start, values, choose(values, greatest));
    }

    // The same for the mean time until it fails. No state may come again.
    double extreme_mean(bool greatest) const {
        Row values(size_), exits(size_);
        for (const Move& move : chain.moves) exits[move.source] += move.rate;
        for (Row earlier; earlier != values;) {
            resources_->check();
            earlier = std::exchange(values, Row(size_, 1));
            const Row chosen = choose(earlier, greatest);
            for (const Move& move : chain.moves)
                values[move.source] += move.rate * value_of(move.target, earlier, chosen);
            for (std::size_t i = 0; i < size_; ++i)
                values[i] = chain.patterns[chain.pattern_of[i]].first ? 0
                            : exits[i] > 0                            ? values[i] / exits[i]
                                                                      : kForEver;
        }
        return mean_of(chain.start, values, choose(values, greatest));
    }

private:
    static constexpr int kSlices = 8;
    static constexpr std::size_t kMostSquared = 1500;
    static constexpr double kForEver = std::numeric_limits<double>::infinity();

    static double poisson(double k, double mean) {
        return mean > 0 ? std::exp(k * std::log(mean) - mean - std::lgamma(k + 1)) : k == 0;
    }

    double stepping_work(double time) const {
        return (pace_ * time + 8 * std::sqrt(pace_ * time) + 30) *
               double(steps_.size() + 3 * size_ + 2000);
    }
    double squaring_work(double time) const {
        if (size_ > kMostSquared || pace_ * time < 2) return kForEver;
        const double n = double(size_);
        return std::log2(pace_ * time) * n * n * n / 8 + 3 * n * stepping_work(1 / pace_);
    }

    template <class Rate>
    void set_rates(const Rate& rate) {
        steps_.clear(), stays_.assign(size_, 0);
        for (const Move& move : chain.moves)
            steps_.push_back(rate(move)), stays_[move.source] += steps_.back();
        pace_ = 1.02 * *std::max_element(stays_.begin(), stays_.end());
        for (double& each : steps_) each = pace_ > 0 ? each / pace_ : 0;
        for (double& each : stays_) each = pace_ > 0 ? 1 - each / pace_ : 1;
    }

    Row first() const {
        if (!chain.choices.empty()) throw std::invalid_argument("the chain has choices");
        Row state(size_);
        for (const auto& [target, chance] : chain.start) state[target] += chance;
        return state;
    }

    Row by_pattern(const Row& state) const {
        Row sums(chain.patterns.size());
        for (std::size_t i = 0; i < size_; ++i) sums[chain.pattern_of[i]] += state[i];
        return sums;
    }

    // Adds to `totals`, which has a row for each time: by pattern, or else by state.
    void uniformise(Row now, const Row& times, bool in_patterns, std::vector<Row>& totals) const {
        Row next(size_), weights(times.size());
        const double most = pace_ * times.back();
        std::size_t open = 0;  // earlier times have no weight left
        for (double k = 0;; ++k) {
            resources_->check();
            const Row sums = in_patterns ? by_pattern(now) : now;
            double moving = 0, weight = 0;
            for (std::size_t i = 0; i < size_; ++i) {
                next[i] = now[i] < 1e-300 ? 0 : stays_[i] * now[i];
                moving += stays_[i] < 1 ? now[i] : 0;
            }
            const bool at_rest = moving < 1e-200;
            for (std::size_t t = open; t < times.size(); ++t) {
                const double mean = pace_ * times[t];
                weight = at_rest && k < mean ? std::max(1 - weights[t], 0.0) : poisson(k, mean);
                for (double later = k + 1, more = weight;
                     at_rest && k >= mean && more > 1e-17 * weight; ++later)
                    weight += more *= mean / later;
                if (weight == 0 && k < mean) break;
                open += weight == 0 && t == open;
                weights[t] += weight;
                for (std::size_t i = 0; i < sums.size(); ++i) totals[t][i] += weight * sums[i];
            }
            bool done = k > most;
            // A pattern or a state that has no chance yet may still be some steps away.
            for (std::size_t i = 0; done && i < sums.size(); ++i)
                done = in_patterns ? weight <= 1e-17 * totals.back()[i]
                                   : weight * sums[i] <= 1e-17 * totals.back()[i];
            if (done || at_rest) break;
            for (std::size_t i = 0; i < steps_.size(); ++i)
                next[chain.moves[i].target] += steps_[i] * now[chain.moves[i].source];
            now.swap(next);
        }
        for (Row& row : totals) {
            const double whole = std::accumulate(row.begin(), row.end(), 0.0);
            for (double& each : row) each /= whole;
        }
    }

    Row times_matrix(const Row& state, const std::vector<Row>& matrix) const {
        Row product(size_);
        for (std::size_t i = 0; i < size_; ++i)
            if (const double factor = state[i]; factor > 1e-290)
                for (std::size_t j = 0; j < size_; ++j) product[j] += factor * matrix[i][j];
        return product;
    }

    // The matrix of 2 ** bit expected steps.
    const std::vector<Row>& power(std::size_t bit) {
        while (powers_.size() <= bit) {
            std::vector<Row> matrix;
            for (std::size_t i = 0; i < size_; ++i) {
                resources_->check();
                std::vector<Row> row{
                    powers_.empty() ? Row(size_) : times_matrix(powers_.back()[i], powers_.back())};
                if (Row unit(size_); powers_.empty())
                    unit[i] = 1, uniformise(unit, {1 / pace_}, false, row);
                // Each squaring would double the rounding error of a row that did not add up to 1.
                const double whole = std::accumulate(row[0].begin(), row[0].end(), 0.0);
                for (double& each : row[0]) each = each < 1e-290 ? 0 : each / whole;
                matrix.push_back(std::move(row[0]));
            }
            powers_.push_back(std::move(matrix));
        }
        return powers_[bit];
    }

    Row squared(double time) {
        double whole = std::floor(pace_ * time);
        std::vector<Row> state{Row(size_)};
        uniformise(first(), {(pace_ * time - whole) / pace_}, false, state);
        for (std::size_t bit = 0; whole > 0; ++bit, whole = std::floor(whole / 2))
            if (std::fmod(whole, 2) == 1) state[0] = times_matrix(state[0], power(bit));
        return state[0];
    }

    static double value_of(int target, const Row& values, const Row& chosen) {
        return target < 0 ? chosen[-1 - target] : values[target];
    }
    static double mean_of(const Outcome& outcome, const Row& values, const Row& chosen) {
        double sum = 0;
        for (const auto& [target, chance] : outcome)
            sum += chance * value_of(target, values, chosen);
        return sum;
    }
    Row choose(const Row& values, bool greatest) const {
        Row chosen;
        for (const std::vector<Outcome>& outcomes : chain.choices) {
            double best = greatest ? 0 : kForEver;
            for (const Outcome& outcome : outcomes) {
                const double value = mean_of(outcome, values, chosen);
                best = greatest ? std::max(best, value) : std::min(best, value);
            }
            chosen.push_back(best);
        }
        return chosen;
    }

    const SharedResources resources_;
    const std::size_t size_;
    double pace_ = 0;    // of the steps
    Row steps_, stays_;  // the chance in one step of each move, and of staying in each state
    std::vector<std::vector<Row>> powers_;
};

}  // namespace lambdatau
