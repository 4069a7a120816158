// Preloaded in place of the C++ allocator: one chosen allocation fails.
#include <atomic>
#include <cstdlib>
#include <new>

static std::atomic<long> left{-1};

// Returns what was left of the last count, which is negative if that allocation has failed.
extern "C" long fail_after(long allocations) { return left.exchange(allocations); }

void* operator new(std::size_t size) {
    void* memory = left.fetch_sub(1) == 0 ? nullptr : std::malloc(size ? size : 1);
    if (!memory) throw std::bad_alloc();
    return memory;
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
