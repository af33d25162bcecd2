#ifndef GLS_CPP_OMPL_SPACE_HPP
#define GLS_CPP_OMPL_SPACE_HPP

#include "Layout.hpp"
#include "rust.hpp"

#include <gls/BatchValidator.hpp>

#include <ompl/base/SpaceInformation.h>
#include <ompl/base/spaces/constraint/ConstrainedStateSpace.h>

#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

namespace gls
{
/// OMPL's space information, as the Rust planner's space. It serves one thread at a time, and
/// gives jobs to others.
///
/// A state may carry more than its reals, so it is only ever copied by its space. Some spaces, such
/// as MoveIt's, keep a verdict inside each state. So a checker never sees a state that Rust holds,
/// only a copy.
class OmplSpace final : public bridge::Space
{
public:
    struct Release
    {
        const ompl::base::StateSpace *space;
        void operator()(ompl::base::State *state) const { space->freeState(state); }
    };
    using OwnedState = std::unique_ptr<ompl::base::State, Release>;

    explicit OmplSpace(ompl::base::SpaceInformationPtr si);

    /// For geometry alone: every state within the bounds is valid.
    explicit OmplSpace(const ompl::base::StateSpacePtr &space);

    /// Drops the sampler and the scratch states. They are made again when they are needed.
    void reset();

    const ompl::base::SpaceInformation &information() const { return *si_; }

    OwnedState allocate() const;

    OwnedState copy(const ompl::base::State *state) const;

    /// See `GLS::setCollisionCheckResolution`.
    double edgeResolution = 0.0;

    bridge::Properties properties() const override;
    double distance(const bridge::State &from, const bridge::State &to) const override;
    std::uint32_t segments(const bridge::State &from, const bridge::State &to) const override;

    bridge::State *interpolate(const bridge::State &from, const bridge::State &to,
                               double fraction) const override;
    bridge::State *duplicate(const bridge::State &state) const override;
    bridge::State *sample() const override;
    void release(bridge::State *state) const noexcept override;

    std::size_t realCount() const override;
    rust::Slice<const double> toReals(const bridge::State &state) const override;
    bridge::State *fromReals(rust::Slice<const double> reals) const override;

    std::size_t probeBatch() const override;
    std::uint32_t extraSegments() const override;
    bool isValid(const bridge::State &state) const override;
    bool isValidBetween(const bridge::State &from, const bridge::State &to,
                        double fraction) const override;
    bool isStillValid(const bridge::State &state) const override;
    bool areValidBetween(const bridge::State &from, const bridge::State &to,
                         rust::Slice<const double> fractions) const override;
    bool checkMotion(const bridge::State &from, const bridge::State &to) const override;
    bool prove(const bridge::State &from, const bridge::State &to) const override;
    bool stillHolds(const bridge::State &from, const bridge::State &to, bool free,
                    std::uint64_t revision) const override;
    std::unique_ptr<bridge::Job> delegate(const bridge::State &from, const bridge::State &to,
                                          bridge::Check check,
                                          rust::Slice<const double> fractions) const override;

    /// The first exception that a job has thrown since the last call. No job may be running.
    std::exception_ptr takeException();

    /// Whether a state is within the bounds, and meets the constraint if there is one.
    bool isInBounds(const ompl::base::State &state) const;

    /// What to show a user's callback in place of a state that Rust holds. It lasts until the next
    /// call with the same `slot`, 0 or 1.
    const ompl::base::State *standIn(const ompl::base::State &state, std::size_t slot) const;

private:
    class Job;

    /// All that depends on the space's dimensions, which may be unset when a planner is made.
    struct Workspace
    {
        Layout layout;
        /// Two stand-ins, and the state that is interpolated.
        std::array<OwnedState, 3> scratch;
        std::vector<double> reals;
        ompl::base::StateSamplerPtr sampler;
        ompl::base::ValidStateSamplerPtr validSampler;
    };
    Workspace &workspace() const;
    const BatchValidator *batchValidator() const;
    bool hasDefaultSampler() const;

    ompl::base::SpaceInformationPtr si_;
    const ompl::base::StateSpace *space_;
    const ompl::base::ConstrainedStateSpace *constrained_;
    mutable std::optional<Workspace> workspace_;
    mutable std::mutex exceptionMutex_;
    mutable std::exception_ptr exception_;
};
} // namespace gls

#endif
