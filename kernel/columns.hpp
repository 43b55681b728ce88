// One value for each sample, and a diagram's probability for many cases at once.
#pragma once

#include "diagram.hpp"
#include "sampler.hpp"

namespace lambdatau {

// A column of one value stands for that value in every sample.
struct Column {
    explicit Column(std::vector<double> all) : values(std::move(all)) {
        if (values.empty()) throw std::invalid_argument("a column needs a value");
    }
    explicit Column(double value) : values{value} {}
    double operator[](std::size_t i) const { return values[values.size() > 1 ? i : 0]; }

    template <class Function>
    Column with(const Column& other, const Function& function) const {
        const std::size_t size = std::max(values.size(), other.values.size());
        require(size), other.require(size);
        std::vector<double> result(size);
        for (std::size_t i = 0; i < size; ++i) result[i] = function((*this)[i], other[i]);
        return Column(std::move(result));
    }

    // The same seed gives the same order, whatever the values and the platform.
    Column shuffled(std::uint64_t seed) const {
        Random random{Random{seed}()};
        Column result = *this;
        for (std::size_t i = values.size(); i > 1; --i)
            std::swap(result.values[i - 1], result.values[(random() >> 32) * i >> 32]);
        return result;
    }

    void require(std::size_t size) const {
        if (values.size() != 1 && values.size() != size)
            throw std::invalid_argument("one value a sample");
    }

    std::vector<double> values;
};

// Several cases side by side, which share each walk over the diagram.
struct Lanes {
    static constexpr std::size_t kCount = 16;
    Lanes() = default;
    explicit Lanes(double value) { at.fill(value); }
    Lanes operator+(Lanes other) const {
        for (std::size_t i = 0; i < kCount; ++i) other.at[i] += at[i];
        return other;
    }
    Lanes operator*(Lanes other) const {
        for (std::size_t i = 0; i < kCount; ++i) other.at[i] *= at[i];
        return other;
    }
    std::array<double, kCount> at;
};

// Of the cases from `done` up to `cases`. `chance_of(case, event)` gives a Chance.
template <class ChanceOf>
void probabilities(const Diagram& diagram, std::size_t done, std::size_t cases,
                   const ChanceOf& chance_of, double* out) {
    if (diagram.nodes() * sizeof(Lanes) < diagram.resources->spare() / 4) {
        std::vector<std::array<Lanes, 2>> lanes(diagram.events);
        for (; done + Lanes::kCount <= cases; done += Lanes::kCount) {
            for (std::size_t e = 0; e < lanes.size(); ++e)
                for (std::size_t i = 0; i < Lanes::kCount; ++i) {
                    const Chance chance = chance_of(done + i, e);
                    lanes[e][0].at[i] = chance[0], lanes[e][1].at[i] = chance[1];
                }
            const Lanes top = diagram.chances(lanes, false).back()[1];
            std::copy(top.at.begin(), top.at.end(), out + done);
        }
    }
    std::vector<Chance> chances(diagram.events);
    for (; done < cases; ++done) {
        for (std::size_t e = 0; e < chances.size(); ++e) chances[e] = chance_of(done, e);
        out[done] = diagram.chances(chances, false).back()[1];
    }
}

}  // namespace lambdatau
