// A controller's forecast of a flight along a route, and the instructions that bring it about.
#pragma once

#include <optional>

#include "aircraft.hpp"
#include "traffic.hpp"

namespace lambdatau {

// The fields of these are described in forecast.py.
struct RoutePoint {
    Place at;  // as it is stretched
    double altitude, speed;
};

struct Route {
    std::vector<RoutePoint> points;
    int lane, going_around;
    double final_speed;
};

struct Start {
    double time;
    Place at;
    double altitude, course, speed;
    Instruction holding;
    Performance able;
    Place wind;
    double wait;
    bool redirect;
};

class Forecast {
public:
    Forecast(const Start& start, Route route, std::optional<Runway> runway)
        : start_(start), route_(std::move(route)), runway_(runway) {
        end = start.time, at_ = start.at, course_ = start.course, speed_ = start.speed;
        mark();
        double airspeed = start.holding.speed, level = start.holding.altitude;
        straight(airspeed, kNever, start.wait);
        const auto& points = route_.points;
        for (std::size_t i = 0; i < points.size(); ++i) {
            if (i || start.redirect) {
                airspeed = std::clamp(points[i].speed, start.able.slowest, start.able.fastest);
                level = points[i].altitude;
                instruct(turn_for(points[i].at), airspeed, level, i ? 0 : route_.going_around);
            }
            double onward = runway ? runway->course : course_;
            if (i + 1 < points.size()) onward = std::arg(points[i + 1].at - points[i].at);
            up_to(points[i].at, onward, airspeed);
        }
        if (runway) land(airspeed, level);
    }

    // At each step.
    const Track& track() {
        if (track_.steps.empty()) sample();
        return track_;
    }

    std::vector<Instruction> instructions;
    std::vector<double> steady;  // when the turn of each is over
    double end;

private:
    void mark() { times_.push_back(end), places_.push_back(at_); }

    void instruct(double angle, double airspeed, double level, int lane) {
        instructions.push_back({end, course_ + angle, angle, airspeed, level, lane});
        const double parts = std::ceil(std::abs(angle) / (23 * kDegree));
        for (int i = 0; i < parts; ++i) {
            at_ += arc(course_, angle / parts, speed_ / start_.able.turn);
            course_ += angle / parts;
            end += std::abs(angle) / parts / start_.able.turn;
            mark();
        }
        steady.push_back(end);
    }

    // The turn that ends heading for a place; for one within the turn, that to face it now.
    double turn_for(Place place) const {
        const Place ahead = (place - at_) * towards(-course_);
        const double radius = speed_ / start_.able.turn;
        const Place from_centre(ahead.real(), std::abs(ahead.imag()) - radius);
        if (length_of(from_centre) <= radius) return std::arg(ahead);
        double angle = std::arg(from_centre) + std::asin(radius / length_of(from_centre));
        if (angle < -1e-7) angle += 2 * kPi;
        return ahead.imag() >= 0 ? angle : -angle;
    }

    // Straight on, to where the turn must begin so as to cut the corner.
    void up_to(Place place, double onward, double airspeed) {
        const double distance = ((place - at_) * towards(-course_)).real();
        const double corner = std::abs(std::remainder(onward - course_, 2 * kPi));
        const double lead = std::tan(std::min(corner, 120 * kDegree) / 2) / start_.able.turn;
        const double wanted = ground_speed(airspeed, course_, start_.wind);
        double speed = speed_;
        for (int i = 0; i < 3; ++i) {  // the radius depends on the speed that is reached by then
            const double gained =
                2 * start_.able.acceleration * std::max(distance - lead * speed, 0.0);
            speed = gained >= std::abs(wanted * wanted - speed_ * speed_)
                        ? wanted
                        : std::sqrt(speed_ * speed_ + std::copysign(gained, wanted - speed_));
        }
        straight(airspeed, distance - lead * speed);
    }

    void straight(double airspeed, double distance, double time = kNever) {
        if (distance <= 0 || time <= 0) return;
        const double change = ground_speed(airspeed, course_, start_.wind) - speed_;
        if (std::abs(change) > 1e-9) {
            const double rate = std::copysign(start_.able.acceleration, change);
            double taken = std::min(change / rate, time);
            if ((speed_ + rate * taken / 2) * taken > distance)
                taken = (std::sqrt(speed_ * speed_ + 2 * rate * distance) - speed_) / rate;
            for (int half = 0; half < 2; ++half) {
                const double covered = (speed_ + rate * taken / 4) * taken / 2;
                end += taken / 2, at_ += towards(course_, covered), speed_ += rate * taken / 2;
                distance -= covered;
                mark();
            }
            time -= taken;
        }
        if (const double taken = std::min(distance / speed_, time); taken > 0) {
            end += taken, at_ += towards(course_, speed_ * taken);
            mark();
        }
    }

    void land(double airspeed, double level) {
        const Runway& runway = *runway_;
        if (route_.points.empty() && start_.redirect) airspeed = route_.final_speed;
        if (!route_.points.empty() || start_.redirect)
            instruct(std::remainder(runway.course - course_, 2 * kPi), airspeed, level,
                     route_.lane);
        // From here the aircraft finds the centre line by itself.
        if (const Place offset = runway.offset(at_); std::abs(offset.imag()) > 0.02) {
            const double joins = std::min(offset.real() + 2 * std::abs(offset.imag()), 0.0);
            const Place way = runway.at + towards(runway.course, joins) - at_;
            course_ = std::arg(way);
            straight(airspeed, length_of(way));
        }
        course_ = runway.course;
        straight(airspeed, -runway.offset(at_).real() - kFinalFix);
        straight(start_.able.approach, -runway.offset(at_).real());
    }

    // The corners of its altitude over time.
    void profile(std::vector<double>& times, std::vector<double>& levels) const {
        times = {start_.time}, levels = {start_.altitude};
        for (std::size_t i = 0; i <= instructions.size(); ++i) {
            const double wanted = i ? instructions[i - 1].altitude : start_.holding.altitude;
            const double until = i < instructions.size() ? instructions[i].time : end;
            const double rise = wanted - levels.back(), time = until - times.back();
            const double rate = rise > 0 ? start_.able.climb : -start_.able.descent;
            if (rise / rate < time)
                times.push_back(times.back() + rise / rate), levels.push_back(wanted);
            levels.push_back(rise / rate < time ? wanted : levels.back() + rate * time);
            times.push_back(until);
        }
    }

    template <typename Value>
    static std::vector<Value> at_steps(const std::vector<double>& times,
                                       const std::vector<Value>& values, double first,
                                       std::size_t count) {
        std::vector<Value> result(count, values.back());
        for (std::size_t i = 0, next = 1; i < count; ++i) {
            const double time = std::max((first + static_cast<double>(i)) * kStep, times[0]);
            while (next < times.size() && times[next] <= time) ++next;
            if (next == times.size()) break;
            const double share = (time - times[next - 1]) / (times[next] - times[next - 1]);
            result[i] = values[next - 1] + share * (values[next] - values[next - 1]);
        }
        return result;
    }

    void sample() {
        constexpr double longest = 720;  // steps that are looked at
        const double first = std::round(start_.time / kStep);
        const double steps = std::clamp(std::ceil(end / kStep) - first, 0.0, longest) + 1;
        const auto count = static_cast<std::size_t>(steps);
        const auto step = [&](double time) {
            return static_cast<std::size_t>(
                std::clamp(std::ceil(time / kStep) - first, 0.0, steps));
        };
        std::vector<double> times, levels;
        profile(times, levels);
        auto places = at_steps(times_, places_, first, count);
        auto altitudes = at_steps(times, levels, first, count);
        std::vector<std::int8_t> lanes(count);
        const auto set_lane = [&](std::size_t from, std::size_t to, int lane) {
            for (std::size_t i = from; i < to; ++i) lanes[i] = static_cast<std::int8_t>(lane);
        };
        const auto until = [&](std::size_t number) {
            return number < instructions.size() ? step(instructions[number].time) : count;
        };
        set_lane(0, until(0), start_.holding.lane);
        if (route_.going_around)
            set_lane(start_.redirect ? until(0) : 0, until(start_.redirect), route_.going_around);
        if (runway_) {
            const std::size_t joins = route_.points.empty() ? 0 : step(steady.back());
            set_lane(joins, count, route_.lane);
            double steepest = joins < count ? altitudes[joins] : 0;
            for (std::size_t i = joins; i < count; ++i, steepest -= start_.able.descent * kStep) {
                const double slope = kGlide * length_of(places[i] - runway_->at);
                altitudes[i] = std::max(std::min(altitudes[i], slope), steepest);
            }
            // It is flown on, so that the spacing at the last step is right.
            places.back() +=
                towards(course_, speed_ * std::max((first + steps - 1) * kStep - end, 0.0));
        }
        track_ =
            Track(static_cast<std::int64_t>(first), end, start_.able.kind, count,
                  reinterpret_cast<const double*>(places.data()), altitudes.data(), lanes.data());
    }

    Start start_;
    Route route_;
    std::optional<Runway> runway_;
    Place at_;
    double course_, speed_;
    std::vector<double> times_;
    std::vector<Place> places_;
    Track track_;
};

}  // namespace lambdatau
