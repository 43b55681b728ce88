// The memory account and the stop signal that all diagrams of one analysis share.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <type_traits>
#include <utility>

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#include <sys/mman.h>
#define LAMBDATAU_HUGE_PAGES
#endif

namespace lambdatau {

struct OutOfMemory : std::runtime_error {
    OutOfMemory() : std::runtime_error("memory limit reached") {}
};

struct Stopped : std::runtime_error {
    Stopped() : std::runtime_error("stopped") {}
};

// Thrown when an operation has used the steps it was given. Its tables stay valid.
struct OutOfSteps : std::runtime_error {
    OutOfSteps() : std::runtime_error("out of steps") {}
};

class Resources {
public:
    explicit Resources(std::size_t byte_limit) : limit_(byte_limit) {}

    void take(std::size_t bytes) {
        if (used_.fetch_add(bytes) + bytes > limit_) {
            used_ -= bytes;
            throw OutOfMemory();
        }
    }
    void give_back(std::size_t bytes) { used_ -= bytes; }
    std::size_t used() const { return used_; }
    std::size_t spare() const { return limit_ - std::min<std::size_t>(used_, limit_); }

    // Any thread may call this; running operations then throw Stopped.
    void set_stopped(bool stopped) { stopped_ = stopped; }
    void check() const {
        if (stopped_.load(std::memory_order_relaxed)) throw Stopped();
    }

private:
    std::size_t limit_;
    std::atomic<std::size_t> used_{0};
    std::atomic<bool> stopped_{false};
};

using SharedResources = std::shared_ptr<Resources>;

// A zero-filled array of plain values, charged to the memory account.
template <class T>
class Buffer {
    static_assert(std::is_trivially_copyable_v<T>);

public:
    Buffer() = default;
    Buffer(SharedResources resources, std::size_t size) : resources_(std::move(resources)) {
        resources_->take(size * sizeof(T));
        data_ = static_cast<T*>(allocate(size * sizeof(T)));
        if (!data_) {
            resources_->give_back(size * sizeof(T));
            throw OutOfMemory();
        }
        size_ = size;
    }
    Buffer(Buffer&& other) noexcept { swap(other); }
    Buffer& operator=(Buffer other) noexcept {
        swap(other);
        return *this;
    }
    ~Buffer() {
        if (!data_) return;
        release(data_, size_ * sizeof(T));
        resources_->give_back(size_ * sizeof(T));
    }

    void grow(std::size_t size) {
#ifdef LAMBDATAU_HUGE_PAGES
        if (size_ * sizeof(T) >= kHugePage) {  // moves the pages instead of copying them
            const std::size_t more = (size - size_) * sizeof(T);
            resources_->take(more);
            void* moved = mremap(data_, size_ * sizeof(T), size * sizeof(T), MREMAP_MAYMOVE);
            if (moved == MAP_FAILED) {
                resources_->give_back(more);
                throw OutOfMemory();
            }
            data_ = static_cast<T*>(moved);
            size_ = size;
            return;
        }
#endif
        Buffer larger(resources_, size);
        for (std::size_t i = 0; i < size_; ++i) larger[i] = data_[i];
        swap(larger);
    }

    T& operator[](std::size_t i) { return data_[i]; }
    const T& operator[](std::size_t i) const { return data_[i]; }
    std::size_t size() const { return size_; }

private:
    static constexpr std::size_t kHugePage = std::size_t{2} << 20;

    // Tables are read at random, so with small pages most time goes to address translation.
    static void* allocate(std::size_t bytes) {
#ifdef LAMBDATAU_HUGE_PAGES
        if (bytes >= kHugePage) {
            void* p =
                mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
            if (p == MAP_FAILED) return nullptr;
            madvise(p, bytes, MADV_HUGEPAGE);
            return p;
        }
#endif
        return std::calloc(bytes ? bytes : 1, 1);
    }
    static void release(void* p, [[maybe_unused]] std::size_t bytes) {
#ifdef LAMBDATAU_HUGE_PAGES
        if (bytes >= kHugePage) {
            munmap(p, bytes);
            return;
        }
#endif
        std::free(p);
    }
    void swap(Buffer& other) noexcept {
        std::swap(resources_, other.resources_);
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
    }

    SharedResources resources_;
    T* data_ = nullptr;
    std::size_t size_ = 0;
};

// A growing list on a Buffer.
template <class T>
class List {
public:
    explicit List(const SharedResources& resources) : items_(resources, 64) {}

    void push(const T& item) {
        if (size_ == items_.size()) items_.grow(size_ * 2);
        items_[size_++] = item;
    }
    void truncate(std::size_t size) { size_ = size; }
    T& operator[](std::size_t i) { return items_[i]; }
    const T& operator[](std::size_t i) const { return items_[i]; }
    std::size_t size() const { return size_; }

private:
    Buffer<T> items_;
    std::size_t size_ = 0;
};

}  // namespace lambdatau
