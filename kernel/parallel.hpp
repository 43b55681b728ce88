// Spreads a range of independent tasks over threads.
#pragma once

#include <algorithm>
#include <future>
#include <vector>

namespace lambdatau {

// Calls `work(from, to)` for `threads` equal parts of the range, the first of them here.
template <class Work>
void in_parts(std::size_t count, std::size_t threads, const Work& work) {
    threads = std::clamp<std::size_t>(threads, 1, std::max<std::size_t>(count, 1));
    std::vector<std::future<void>> others;  // each waits for its thread, even after an exception
    for (std::size_t part = 1; part < threads; ++part)
        others.push_back(std::async(std::launch::async, work, count * part / threads,
                                    count * (part + 1) / threads));
    work(0, count / threads);
    for (auto& other : others) other.get();
}

}  // namespace lambdatau
