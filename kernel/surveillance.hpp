// What a controller sees of an aircraft. This is the only way to its position.
#pragma once

#include <cstdint>

#include "aircraft.hpp"
#include "traffic.hpp"

namespace lambdatau {

// The aircraft must outlive it.
class Target {
public:
    Target(const Aircraft& aircraft, std::uint64_t seed) : aircraft_(&aircraft), state_(seed) {}

    // Errors are normal, and fade into new ones. They are drawn in any state, to stay in step.
    void observe(double elapsed) {
        constexpr double tracking = 300;  // seconds over which an error in position is one in speed
        const double kept = std::exp(-elapsed / persistence), fresh = std::sqrt(1 - kept * kept);
        error_ = kept * error_ + fresh * normal_pair();
        height_error_ = kept * height_error_ + fresh * normal_pair().real();
        at = aircraft_->at + error_ * horizontal;
        altitude = aircraft_->altitude + height_error_ * vertical;
        velocity = towards(aircraft_->course, aircraft_->speed) + error_ * (horizontal / tracking);
    }

    // Observes it, and says whether the controller turns to it in this scan.
    bool needs_attention(const Traffic& traffic, double now, double elapsed) {
        observe(elapsed);
        const bool overlooked = uniform() < overlook;
        return now >= leaves ||
               (!overlooked && (now >= due || (now >= patient_until && astray(traffic, now))));
    }

    double expected_altitude(const Traffic& traffic, double now) const {
        return expected(traffic, now).altitude;
    }
    // Each allows for the display's own error.
    bool off_level(const Traffic& traffic, double now) const {
        return std::abs(altitude - expected_altitude(traffic, now)) > 300 + 2 * vertical;
    }
    bool astray(const Traffic& traffic, double now) const {
        const Track::Step& step = expected(traffic, now);
        return length_of(at - Place(step.east, step.north)) > 0.3 + 2 * horizontal ||
               off_level(traffic, now);
    }

    Place at, velocity;
    double altitude = 0;
    double horizontal = 0, vertical = 0, persistence = 60;  // of the errors
    double overlook = 0;                                    // the chance of that in a scan
    std::size_t row = 0;                                    // of its forecast
    double due = 0, patient_until = 0, leaves = kNever;

private:
    const Track::Step& expected(const Traffic& traffic, double now) const {
        const Track& track = traffic.row(row);
        if (track.steps.empty()) throw std::invalid_argument("it has no forecast");
        return track.at(
            std::clamp(static_cast<std::int64_t>(now / kStep), track.first, track.last() - 1));
    }

    double uniform() {  // SplitMix64
        std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return static_cast<double>((bits ^ (bits >> 31)) >> 11) * 0x1p-53;
    }
    Place normal_pair() {  // Box and Muller's method
        const double radius = std::sqrt(-2 * std::log(1 - uniform()));
        return towards(2 * kPi * uniform(), radius);
    }

    const Aircraft* aircraft_;
    std::uint64_t state_;
    Place error_;  // in standard deviations
    double height_error_ = 0;
};

}  // namespace lambdatau
