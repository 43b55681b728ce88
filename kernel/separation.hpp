// Watches the true positions for losses of separation, between steps as well as at them.
#pragma once

#include <map>

#include "aircraft.hpp"

namespace lambdatau {

struct Violation {
    double time;  // when it began
    int first, second;
    double required, closest;  // horizontally, while it lasted
    double time_to_closest, vertical;
    Place at;
    double end;
    double miss;  // the least distance in three dimensions, in feet
};

class Monitor {
public:
    using Table = std::vector<std::vector<double>>;

    // `in_trail` is by the leader's kind and the follower's; `independent` is by runways.
    Monitor(Table in_trail, std::vector<std::vector<bool>> independent, double horizontal,
            double vertical)
        : in_trail_(std::move(in_trail)),
          independent_(std::move(independent)),
          horizontal_(horizontal),
          vertical_(vertical) {}

    // Over the step that ends now. Gives the least of the distances that needed a minimum, each
    // as a share of its own.
    double watch(const std::vector<Aircraft*>& flying, double now) {
        earlier_.swap(open_);
        open_.clear();
        least_ = kNever;
        for (std::size_t i = 0; i < flying.size(); ++i)
            for (std::size_t j = 0; j < i; ++j) compare(*flying[j], *flying[i], now - kStep);
        return least_;
    }

    std::vector<Violation> violations;

private:
    // When two straight tracks are nearest; negative if they are parting.
    static double time_of_closest(Place apart, Place velocity) {
        const double square = std::norm(velocity);
        return square > 1e-24 ? -(apart * std::conj(velocity)).real() / square : 0;
    }

    // From when to when they are nearer than a limit.
    static std::pair<double, double> within(Place apart, Place velocity, double limit) {
        const double time = time_of_closest(apart, velocity);
        const double spare = limit * limit - std::norm(apart + velocity * time);
        if (spare <= 0) return {kNever, -kNever};
        const double half = std::sqrt(spare) / std::max(length_of(velocity), 1e-12);
        return {time - half, time + half};
    }

    bool independent(int a, int b) const {
        return a && b &&
               independent_.at(static_cast<std::size_t>(std::abs(a) - 1))
                   .at(static_cast<std::size_t>(std::abs(b) - 1));
    }

    void compare(const Aircraft& a, const Aircraft& b, double zero) {
        const double above = a.last_altitude - b.last_altitude;
        const double rise = (a.altitude - b.altitude - above) / kStep;
        double required = horizontal_;
        std::pair<double, double> span{0, kStep};
        if (a.lane > 0 && a.lane == a.last_lane && a.lane == b.lane && a.lane == b.last_lane) {
            const bool leads = a.to_go < b.to_go;
            required = in_trail_.at((leads ? a : b).able.kind).at((leads ? b : a).able.kind);
        } else {
            if (std::abs(above) - std::abs(rise) * kStep >= vertical_ ||
                independent(a.lane, b.lane))
                return;
            span = within(above, rise, vertical_);
        }
        double begins = std::max(span.first, 0.0), ends = std::min(span.second, kStep);
        for (const Aircraft* each : {&a, &b})  // nothing counts once one has landed
            if (!each->blunder) ends = std::min(ends, kStep + each->to_go / each->speed);
        if (begins >= ends) return;
        const Place apart = a.last_at - b.last_at, velocity = (a.at - b.at - apart) / kStep;
        const double moment = std::clamp(time_of_closest(apart, velocity), begins, ends);
        const double closest = length_of(apart + velocity * moment);
        least_ = std::min(least_, closest / required);
        if (closest >= required) return;
        span = within(apart, velocity, required);
        begins = std::max(begins, span.first), ends = std::max(std::min(ends, span.second), begins);
        const Place flat = apart * kFeetInMile, drift = velocity * kFeetInMile;
        const double closing = -((flat * std::conj(drift)).real() + above * rise);
        const double nearest =
            std::clamp(closing / (std::norm(drift) + rise * rise + 1e-300), begins, ends);
        const Place middle =
            a.last_at + b.last_at + (a.at - a.last_at + b.at - b.last_at) * (moment / kStep);
        record({zero + begins, std::min(a.number, b.number), std::max(a.number, b.number), required,
                closest, moment - begins, std::abs(above + rise * moment), middle / 2.0,
                zero + ends,
                std::hypot(length_of(flat + drift * nearest), above + rise * nearest)});
    }

    // One that goes on from the last step is the same violation.
    void record(Violation found) {
        const std::pair<int, int> pair{found.first, found.second};
        const auto known = earlier_.find(pair);
        open_[pair] = known == earlier_.end() ? violations.size() : known->second;
        if (known == earlier_.end()) return violations.push_back(found);
        Violation& old = violations[known->second];
        found.time_to_closest += found.time - old.time;
        found.time = old.time;
        old.end = found.end, old.miss = found.miss = std::min(old.miss, found.miss);
        if (found.closest < old.closest) old = found;
    }

    Table in_trail_;
    std::vector<std::vector<bool>> independent_;
    double horizontal_, vertical_, least_ = kNever;
    std::map<std::pair<int, int>, std::size_t> open_, earlier_;
};

}  // namespace lambdatau
