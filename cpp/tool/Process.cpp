// State that belongs to the whole process: OMPL's log and seed, the clock, the heap and signals.

#include <ompl/util/Console.h>
#include <ompl/util/RandomNumbers.h>

#include <atomic>
#include <csignal>
#include <ctime>
#include <string>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "gls/src/ompl/ffi.rs.h"

namespace gls::tool
{
namespace
{
class Recorder : public ompl::msg::OutputHandler
{
public:
    void log(const std::string &text, ompl::msg::LogLevel /*level*/, const char * /*file*/,
             int /*line*/) override
    {
        record_message({reinterpret_cast<const std::uint8_t *>(text.data()), text.size()});
    }
};

std::atomic<bool> &interruptFlag()
{
    static std::atomic<bool> flag{false};
    return flag;
}

extern "C" void onInterrupt(int /*signal*/)
{
    interruptFlag() = true;
}
} // namespace

void captureMessages()
{
    static Recorder recorder;
    ompl::msg::useOutputHandler(&recorder);
    ompl::msg::setLogLevel(ompl::msg::LOG_WARN);
}

void setSeed(std::uint32_t seed)
{
    // OMPL complains if any generator exists, yet it does seed all those made from here on.
    const auto level = ompl::msg::getLogLevel();
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    ompl::RNG::setSeed(seed);
    ompl::msg::setLogLevel(level);
}

std::uint32_t firstSeed()
{
    return ompl::RNG::getSeed();
}

double threadSeconds()
{
    constexpr double nanosecond = 1e-9;
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + nanosecond * static_cast<double>(now.tv_nsec);
}

std::size_t heapBytes()
{
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
    const auto heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
#else
    return 0;
#endif
}

void catchInterrupts()
{
    for (const int signal : {SIGINT, SIGTERM})
        static_cast<void>(std::signal(signal, onInterrupt));
}

bool interrupted()
{
    return interruptFlag();
}
} // namespace gls::tool
