// What Rust sees of C++: abstract classes, and nothing of OMPL. Rust reaches them by virtual calls
// alone, so the link has no circular symbols. src/planner says what each method must do.

#ifndef GLS_CPP_HOST_HPP
#define GLS_CPP_HOST_HPP

#include "rust/cxx.h"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>

namespace ompl::base
{
class State;
}

namespace gls::bridge
{
using ompl::base::State;
struct Leaf;
struct Properties;
struct Step;
enum class Check : std::uint8_t;
enum class MoreGoals : std::uint8_t;
enum class Objective : std::uint8_t;
enum class Verdict : std::uint8_t;

/// A check that any thread may run. Its space keeps what it throws.
///
/// Rust orders its making, its run and its end. It does so again with an atomic of its own, for a
/// thread sanitizer, which cannot see into Rust.
class Job
{
public:
    virtual ~Job() = default;

    /// Not virtual, since a virtual call reads the object before it can take it over.
    Verdict run() const noexcept
    {
        takeOver();
        const Verdict verdict = judge();
        handOver();
        return verdict;
    }

protected:
    virtual Verdict judge() const noexcept = 0;

    void handOver() const { order_.store(true, std::memory_order_release); }
    void takeOver() const { static_cast<void>(order_.load(std::memory_order_acquire)); }

private:
    mutable std::atomic<bool> order_{false};
};

/// A state space. A `State *` that it returns is the caller's, to give back through `release`.
class Space
{
public:
    virtual ~Space() = default;

    virtual Properties properties() const = 0;
    virtual double distance(const State &from, const State &to) const = 0;
    virtual std::uint32_t segments(const State &from, const State &to) const = 0;

    virtual State *interpolate(const State &from, const State &to, double fraction) const = 0;
    virtual State *duplicate(const State &state) const = 0;
    virtual State *sample() const = 0;
    virtual void release(State *state) const noexcept = 0;

    virtual std::size_t realCount() const = 0;
    /// The slice lasts until the next call.
    virtual rust::Slice<const double> toReals(const State &state) const = 0;
    /// Wraps angles and normalises quaternions.
    virtual State *fromReals(rust::Slice<const double> reals) const = 0;

    /// If a motion is checked at its segments' ends and no more, how many of those states are
    /// tested at once. Otherwise 0.
    virtual std::size_t probeBatch() const = 0;
    /// Into how many pieces every motion is cut, on top of the validator's own check.
    virtual std::uint32_t extraSegments() const = 0;
    virtual bool isValid(const State &state) const = 0;
    virtual bool isValidBetween(const State &from, const State &to, double fraction) const = 0;
    virtual bool isStillValid(const State &state) const = 0;
    virtual bool areValidBetween(const State &from, const State &to,
                                 rust::Slice<const double> fractions) const = 0;
    virtual bool checkMotion(const State &from, const State &to) const = 0;
    virtual bool prove(const State &from, const State &to) const = 0;
    virtual bool stillHolds(const State &from, const State &to, bool free,
                            std::uint64_t revision) const = 0;
    /// A check of a motion also tests the states at the `fractions`.
    virtual std::unique_ptr<Job> delegate(const State &from, const State &to, Check check,
                                          rust::Slice<const double> fractions) const = 0;
};

/// The problem of one call of `solve`. Its states are released to the planner's `Space`.
class Query
{
public:
    virtual ~Query() = default;

    virtual State *nextStart() = 0;
    virtual State *nextGoal() = 0;
    virtual State *sampleGoal() = 0;
    virtual MoreGoals moreGoals() const = 0;
    virtual bool isGoal(const State &state, double &distance) const = 0;
    virtual bool allowsPair(const State &start, const State &goal) const = 0;

    virtual Objective objective() const noexcept = 0;
    virtual bool maximises() const noexcept = 0;
    virtual double combineCosts(double first, double second) const = 0;
    virtual double motionCost(const State &from, const State &to) const = 0;
    virtual double costBound(const State &from, const State &to) const = 0;
    virtual double initialCost(const State &start) const = 0;
    virtual double terminalCost(const State &goal) const = 0;

    virtual bool shouldStop() const = 0;
    /// Takes the addresses of the path's states.
    virtual bool publish(rust::Slice<const std::size_t> states, bool isNew) = 0;
    virtual void publishApproximate(rust::Slice<const std::size_t> states, double distance) = 0;
    virtual void log(bool warning, rust::Str message) const = 0;
};

/// A user's own event, selector, heuristic and priors. Only those that exist are called.
class Hooks
{
public:
    virtual ~Hooks() = default;

    virtual bool fires(const Leaf &leaf) const = 0;
    virtual std::size_t select(rust::Slice<const Step> steps, std::uint64_t iteration) const = 0;
    virtual double estimate(const State &state) const = 0;
    /// Whether there is a prior for this edge. If so, it is written to `prior`.
    virtual bool findPrior(std::size_t fromVertex, std::size_t toVertex, const State &from,
                           const State &to, double &prior) const = 0;
};

/// The worlds of a training run. Several threads call it at once.
class Worlds
{
public:
    virtual ~Worlds() = default;

    virtual std::unique_ptr<Space> load(std::size_t world) const = 0;
    /// Keeps this thread's `pendingException`, for the thread that began the run.
    virtual void keepException() const noexcept = 0;
};

/// What a callback on this thread has thrown, while the error returns through Rust.
inline thread_local std::exception_ptr pendingException;
} // namespace gls::bridge

namespace rust::behavior
{
/// cxx runs every call from Rust that returns a `Result` through this. Its own version would lose
/// the exception's type, and abort on one that is no `std::exception`.
template <typename Try, typename Fail>
static void trycatch(Try &&call, Fail &&fail) noexcept
try
{
    call();
}
catch (...)
{
    gls::bridge::pendingException = std::current_exception();
    fail("a C++ callback threw an exception");
}
} // namespace rust::behavior

#endif
