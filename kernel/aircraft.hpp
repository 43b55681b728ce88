// An aircraft as it truly moves. It knows its last instructions, and nothing of its path.
//
// A place is east + north i, in nautical miles, and a course is its angle. Times are in seconds.
#pragma once

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

namespace lambdatau {

using Place = std::complex<double>;

constexpr double kPi = 3.14159265358979323846, kDegree = kPi / 180;
constexpr double kStep = 5, kFeetInMile = 6076.115, kFinalFix = 5;
constexpr double kGlide = kFeetInMile * 0.05240777928304121;  // feet to the mile, at 3 degrees
constexpr double kNever = std::numeric_limits<double>::infinity();

inline Place towards(double course, double length = 1) {
    return {length * std::cos(course), length * std::sin(course)};
}
inline double length_of(Place at) { return std::sqrt(std::norm(at)); }
// The chord of a turn; to the left if the angle is positive.
inline Place arc(double course, double angle, double radius) {
    return towards(course + angle / 2, 2 * radius * std::abs(std::sin(angle / 2)));
}
// Of an aircraft that crabs into the wind so as to hold its course.
inline double ground_speed(double airspeed, double course, Place wind) {
    const Place along = wind * towards(-course);
    return std::sqrt(airspeed * airspeed - along.imag() * along.imag()) + along.real();
}

struct Instruction {
    double time, course;
    double side;  // the turn that is expected; its sign settles a turn of about 180 degrees
    double speed, altitude;
    int lane;  // a runway's number from 1: cleared for it, or if negative, climbing away from it
};

struct Performance {
    std::size_t kind;
    double approach, slowest, fastest, turn, climb, descent, acceleration;
};

struct Runway {
    Place at;
    double course;
    // How far a place is past the threshold, and to the left of the centre line.
    Place offset(Place place) const { return (place - at) * towards(-course); }
};

class Aircraft {
public:
    Aircraft(int own_number, const Performance& performance, std::vector<Runway> runways)
        : number(own_number), able(performance), runways_(std::move(runways)) {}

    void place(Place where, double height, double heading, double airspeed) {
        at = last_at = where;
        altitude = last_altitude = level_ = assigned_level_ = height;
        course = heading, turn_ = 0, airspeed_ = airspeed;
        speed = wanted_ = ground_speed(airspeed, course, wind);
    }

    // A later instruction cancels an earlier one that was to begin after it.
    void receive(const Instruction& instruction, long serial) {
        const auto cancelled = [&](const auto& other) {
            return other.second <= serial && other.first.time > instruction.time;
        };
        queue_.erase(std::remove_if(queue_.begin(), queue_.end(), cancelled), queue_.end());
        const auto later = [&](const auto& other) { return other.first.time > instruction.time; };
        queue_.emplace(std::find_if(queue_.begin(), queue_.end(), later), instruction, serial);
    }

    // At once, and in place of all that it has been told.
    void act(const Instruction& instruction) {
        queue_.clear();
        blunder = 0;
        obey(instruction);
    }

    // One step.
    void fly(double until) {
        last_at = at, last_altitude = altitude, last_lane = lane;
        double left = kStep;
        while (!blunder && !queue_.empty() && queue_.front().first.time < until) {
            const auto [instruction, serial] = queue_.front();
            queue_.erase(queue_.begin());
            if (const double part = instruction.time - (until - left); part > 0) {
                advance(part);
                left -= part;
            }
            if (serial > obeyed_) {
                obeyed_ = serial;
                obey(instruction);
            }
        }
        advance(left);
        if (cleared && (turn_ == 0 || to_go < kNever)) follow_the_beam();
    }

    // Turns off its approach by an angle, and heeds nothing until it is made to `act`.
    void begin_blunder(double angle) {
        blunder = angle, lane = 0;
        steer(runway().course + angle);
    }

    int number;
    Performance able;
    Place wind, at, last_at;
    double altitude = 0, last_altitude = 0, course = 0, speed = 0;
    int cleared = 0, lane = 0, last_lane = 0;  // it is in its lane once it is established
    int approaches = 0;
    double to_go = kNever, offset = 0;  // from the threshold and the beam, once it is lined up
    double beam_offset = 0, beam_height = 0;  // how far left and how far up its guidance leads it
    double watched_from = kNever;             // the caller is told once `to_go` is down to this
    double blunder = 0;

private:
    const Runway& runway() const { return runways_.at(static_cast<std::size_t>(cleared - 1)); }

    void obey(const Instruction& told) {
        airspeed_ = told.speed, assigned_level_ = told.altitude;
        if (told.lane > 0 && told.lane == cleared) return;  // it is on the beam already
        cleared = std::max(told.lane, 0), to_go = watched_from = kNever;
        approaches += cleared > 0;
        beam_offset = beam_height = 0;
        lane = told.lane < 0 && std::abs(lane) == -told.lane ? told.lane : 0;
        level_ = assigned_level_;
        steer(told.course);
        if (turn_ * told.side < 0 && std::abs(turn_ - told.side) > kPi)
            turn_ += std::copysign(2 * kPi, told.side);
    }

    void steer(double heading) {
        turn_ = std::remainder(heading - course, 2 * kPi);
        wanted_ = ground_speed(airspeed_, heading, wind);
    }

    void follow_the_beam() {
        constexpr double steepest = 30 * kDegree, established = 0.3, lowest_blunder = 300;
        constexpr double homing = 20;  // seconds in which an offset would be flown off
        const Place from = runway().offset(at);
        to_go = -from.real(), offset = from.imag() - beam_offset;
        const double slope = std::max(kGlide * (to_go - speed * kStep) + beam_height, 0.0);
        level_ = std::min(
            {assigned_level_, altitude, blunder ? std::max(slope, lowest_blunder) : slope});
        if (blunder) return;
        if (std::abs(offset) < established) lane = cleared;
        if (to_go < kFinalFix + speed * kStep / 2) airspeed_ = able.approach;
        const double correction = std::abs(offset) > 0.005 ? offset / (speed * homing) : 0;
        steer(runway().course - std::clamp(correction, -steepest, steepest));
    }

    // Exactly: along an arc, and then straight, where alone the speed changes.
    void advance(double time) {
        altitude += std::clamp(level_ - altitude, -able.descent * time, able.climb * time);
        if (turn_ != 0) {
            const double angle = std::copysign(std::min(std::abs(turn_), able.turn * time), turn_);
            at += arc(course, angle, speed / able.turn);
            course += angle, turn_ -= angle;
            time = std::max(time - std::abs(angle) / able.turn, 0.0);
        }
        const double change = wanted_ - speed;
        const double taken = std::min(std::abs(change) / able.acceleration, time);
        const double gain =
            taken == time ? std::copysign(able.acceleration * taken, change) : change;
        at += towards(course, (speed + gain) * time - gain * taken / 2);
        speed += gain;
    }

    std::vector<Runway> runways_;
    std::vector<std::pair<Instruction, long>> queue_;
    long obeyed_ = 0;
    double level_ = 0, assigned_level_ = 0, turn_ = 0, airspeed_ = 0, wanted_ = 0;
};

}  // namespace lambdatau
