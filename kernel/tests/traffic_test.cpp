// Two tracks that meet head on, one mile nearer at each step.
#include "../traffic.hpp"

#include <cstdio>

using namespace lambdatau;

static Track flight(double east, double speed, double altitude, std::int8_t lane, double end) {
    std::vector<double> places, altitudes(21, altitude);
    for (int i = 0; i < 21; ++i) places.insert(places.end(), {east + speed * i, 0.0});
    const std::vector<std::int8_t> lanes(21, lane);
    return Track(100, end, end > 1, 21, places.data(), altitudes.data(), lanes.data());
}

int main() {
    using Conflict = Traffic::Conflict;
    Traffic traffic({{3, 5}, {3, 3}}, {{3, 3, 0}, {3, 3, 3}, {0, 3, 3}}, 1000);
    traffic.put(2, flight(0, 0.5, 0, 1, 1));
    const auto meeting = [&](double altitude, std::int8_t lane, std::int64_t since) {
        return traffic.conflict(0, flight(10, -0.5, altitude, lane, 2), 0, since);
    };
    const bool right = meeting(0, 0, 0) == Conflict{108, 2, 3, 9} &&
                       meeting(0, 0, 111) == Conflict{111, 2, 2, 3} &&
                       meeting(2000, 1, 0) == Conflict{106, 2, 5, 25} &&  // in trail at any height
                       !meeting(1000, 0, 0) && !meeting(0, -1, 0) &&
                       !traffic.conflict(2, flight(0, 0.5, 0, 1, 1), 0, 0);
    std::puts(right ? "traffic tests passed" : "traffic: wrong");
    return !right;
}
