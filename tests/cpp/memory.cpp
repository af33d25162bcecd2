// What a planner holds on the heap.

#include "support.hpp"

#if defined(__SANITIZE_ADDRESS__)
extern "C" std::size_t __sanitizer_get_current_allocated_bytes();
#else
#include <malloc.h>
#endif

namespace
{
/// Resident size would count what the allocator holds back, which under a sanitizer is much.
std::size_t allocatedBytes()
{
#if defined(__SANITIZE_ADDRESS__)
    return __sanitizer_get_current_allocated_bytes();
#else
    const auto heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
#endif
}
} // namespace

// Benchmark counts what one run keeps against the memory limit of all later ones.
TEST(Memory, DoesNotCreepUpOverFiftyRuns)
{
    World world;
    world.minimiseLength();
    const auto bytesAfter = [&](int runs)
    {
        for (int run = 0; run < runs; ++run)
        {
            world.solve(afterPolls(1000));
            world.problem->clearSolutionPaths();
            world.planner->clear();
        }
        return allocatedBytes();
    };
    // The first runs fill the allocator's own caches.
    const std::size_t before = bytesAfter(100);
    EXPECT_LT(bytesAfter(50), before + 20000);
}

TEST(Memory, APlannerDoesNotCopyItsRoadmap)
{
    World world;
    const std::size_t empty = allocatedBytes();
    const auto roadmap = gls::Roadmap::halton(world.space, 1000, gls::Connection::kNearest(100));
    const std::size_t built = allocatedBytes();
    world.planner->setRoadmap(roadmap);
    ASSERT_TRUE(world.solves());
    EXPECT_LT(allocatedBytes() - built, (built - empty) / 2);
}
