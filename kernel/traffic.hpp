// Forecast tracks side by side, and where another comes too near to them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <tuple>
#include <vector>

namespace lambdatau {

struct Track {
    struct Step {
        double east, north, altitude;
        double low, high;   // these span the steps to either side
        std::int64_t lane;  // from -lanes to lanes; above 0, lined up with a runway
    };

    Track() = default;
    // `places` has two numbers a step.
    Track(std::int64_t first_step, double end_time, std::size_t type, std::size_t count,
          const double* places, const double* altitudes, const std::int8_t* lanes)
        : first(first_step), end(end_time), kind(type) {
        steps.reserve(count);
        for (std::size_t i = 0; i < count; ++i) {
            const auto [low, high] =
                std::minmax({altitudes[i - (i > 0)], altitudes[i], altitudes[i + (i + 1 < count)]});
            steps.push_back({places[2 * i], places[2 * i + 1], altitudes[i], low, high, lanes[i]});
        }
    }
    std::int64_t last() const { return first + static_cast<std::int64_t>(steps.size()); }
    const Step& at(std::int64_t step) const {
        return steps[static_cast<std::size_t>(step - first)];
    }

    std::int64_t first = 0;
    double end = 0;  // of two in one lane, the one that ends first leads
    std::size_t kind = 0;
    std::vector<Step> steps;
};

class Traffic {
public:
    using Table = std::vector<std::vector<double>>;
    // The first step in conflict, with which row, the worst shortfall with it, and the sum of all.
    using Conflict = std::tuple<std::int64_t, std::size_t, double, double>;

    // `in_trail` is by the leader's kind and the follower's. `abreast` is by lanes, from the
    // lowest; 0 where two need no separation.
    Traffic(Table in_trail, Table abreast, double vertical)
        : in_trail_(std::move(in_trail)), abreast_(std::move(abreast)), vertical_(vertical) {
        for (const Table* table : {&in_trail_, &abreast_})
            for (const auto& row : *table)
                for (const double each : row) reach_ = std::max(reach_, each);
    }

    void put(std::size_t row, Track track) {
        if (row >= rows_.size()) rows_.resize(row + 1);
        rows_[row] = std::move(track);
    }

    const Track& row(std::size_t number) const { return rows_.at(number); }

    std::optional<Conflict> conflict(std::size_t own_row, const Track& own, double buffer,
                                     std::int64_t since) const {
        std::optional<Conflict> found;
        double total = 0;
        const double reach = (reach_ + buffer) * (reach_ + buffer);
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            if (row == own_row) continue;
            const Track& other = rows_[row];
            const std::int64_t last = std::min(own.last(), other.last());
            std::int64_t soonest = last;
            double worst = 0;
            for (std::int64_t i = std::max({own.first, other.first, since}); i < last; ++i) {
                const Track::Step &a = own.at(i), &b = other.at(i);
                const double east = a.east - b.east, north = a.north - b.north;
                if (east * east + north * north >= reach) continue;
                const double least = minimum(own, a, other, b);
                const double shortfall = least + buffer - std::sqrt(east * east + north * north);
                if (least == 0 || shortfall <= 0) continue;
                soonest = std::min(soonest, i);
                worst = std::max(worst, shortfall);
                total += shortfall;
            }
            if (worst > 0 && (!found || soonest < std::get<0>(*found)))
                found = Conflict{soonest, row, worst, 0.0};
        }
        if (found) std::get<3>(*found) = total;
        return found;
    }

private:
    double minimum(const Track& own, const Track::Step& a, const Track& other,
                   const Track::Step& b) const {
        if (a.lane > 0 && a.lane == b.lane)
            return other.end < own.end ? in_trail_.at(other.kind).at(own.kind)
                                       : in_trail_.at(own.kind).at(other.kind);
        if (std::max(a.low - b.high, b.low - a.high) >= vertical_) return 0;
        const auto index = [&](std::int64_t lane) {
            return static_cast<std::size_t>(lane + static_cast<std::int64_t>(abreast_.size() / 2));
        };
        return abreast_.at(index(a.lane)).at(index(b.lane));
    }

    Table in_trail_, abreast_;
    double vertical_, reach_ = 0;
    std::vector<Track> rows_;
};

}  // namespace lambdatau
