#include "OmplSpace.hpp"

#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/samplers/UniformValidStateSampler.h>

#include <algorithm>
#include <cmath>
#include <string_view>
#include <typeinfo>

namespace ob = ompl::base;

namespace gls
{
OmplSpace::OmplSpace(ob::SpaceInformationPtr si)
    : si_(std::move(si)), space_(si_->getStateSpace().get()),
      constrained_(dynamic_cast<const ob::ConstrainedStateSpace *>(space_))
{
}

OmplSpace::OmplSpace(const ob::StateSpacePtr &space)
    : OmplSpace(std::make_shared<ob::SpaceInformation>(space))
{
    si_->setStateValidityChecker(std::make_shared<ob::AllValidStateValidityChecker>(si_));
}

void OmplSpace::reset()
{
    workspace_.reset();
}

OmplSpace::Workspace &OmplSpace::workspace() const
{
    if (!workspace_)
        workspace_ = Workspace{Layout(*space_), {allocate(), allocate(), allocate()}, {}, {}, {}};
    return *workspace_;
}

OmplSpace::OwnedState OmplSpace::allocate() const
{
    return {space_->allocState(), Release{space_}};
}

OmplSpace::OwnedState OmplSpace::copy(const ob::State *state) const
{
    OwnedState made = allocate();
    space_->copyState(made.get(), state);
    return made;
}

const ob::State *OmplSpace::standIn(const ob::State &state, std::size_t slot) const
{
    const Workspace &work = workspace();
    if (work.layout.isPlain())
        return &state;
    space_->copyState(work.scratch[slot].get(), &state);
    return work.scratch[slot].get();
}

const BatchValidator *OmplSpace::batchValidator() const
{
    return dynamic_cast<const BatchValidator *>(si_->getMotionValidator().get());
}

std::size_t OmplSpace::probeBatch() const
{
    const ob::MotionValidator *validator = si_->getMotionValidator().get();
    if (validator != nullptr && typeid(*validator) == typeid(ob::DiscreteMotionValidator))
        return 1;
    const BatchValidator *batched = batchValidator();
    return batched != nullptr ? std::max(batched->batch(), 1U) : 0;
}

std::uint32_t OmplSpace::extraSegments() const
{
    return edgeResolution == 0.0 ? 0 : std::lround(std::ceil(1.0 / edgeResolution));
}

bool OmplSpace::hasDefaultSampler() const
{
    // Making a sampler to look at it would draw a seed, and take longer than an easy query's
    // checks.
    struct Access : ob::StateSpace
    {
        static bool isSet(const ob::StateSpace &space) // NOLINT(misc-no-recursion)
        {
            const auto *compound = dynamic_cast<const ob::CompoundStateSpace *>(&space);
            for (unsigned part = 0; compound != nullptr && part < compound->getSubspaceCount();
                 ++part)
                if (isSet(*compound->getSubspace(part)))
                    return true;
            return static_cast<bool>(space.*&Access::ssa_);
        }
    };
    return !Access::isSet(*space_);
}

bridge::Properties OmplSpace::properties() const
{
    bridge::Properties facts = workspace().layout.properties();
    const ob::MotionValidator *validator = si_->getMotionValidator().get();
    const BatchValidator *batched = batchValidator();
    const std::size_t batch = probeBatch();
    facts.symmetric_verdicts &= batch > 0;
    facts.discrete_motions = batch > 0 && edgeResolution == 0.0;
    facts.batch = std::max<std::size_t>(batch, 1);
    facts.proves = batched != nullptr && batched->proves();
    facts.revision = batched != nullptr ? batched->revision() : 0;
    // A constrained space interpolates to the nearest of the states that its validator tests.
    facts.continuous = constrained_ == nullptr;
    // OMPL's own validators for cars also go by the count of segments.
    const bool counts = batch > 0 ||
                        dynamic_cast<const ob::DiscreteMotionValidator *>(validator) != nullptr ||
                        (validator != nullptr &&
                         std::string_view(typeid(*validator).name()).substr(0, 6) == "N4ompl");
    facts.unbounded &= counts && facts.continuous && !facts.proves && edgeResolution == 0.0;
    // A sampler of the user's own may be meant to keep the planner to a part of the space.
    facts.straight = facts.straight && hasDefaultSampler();
    facts.conditions.push_back(edgeResolution);
    return facts;
}

double OmplSpace::distance(const ob::State &from, const ob::State &to) const
{
    return space_->distance(&from, &to);
}

std::uint32_t OmplSpace::segments(const ob::State &from, const ob::State &to) const
{
    return space_->validSegmentCount(&from, &to);
}

ob::State *OmplSpace::interpolate(const ob::State &from, const ob::State &to, double fraction) const
{
    OwnedState state = allocate();
    space_->interpolate(&from, &to, fraction, state.get());
    // OMPL can interpolate to a yaw of exactly pi, which its distance then asserts against.
    workspace().layout.wrapAngles(state.get());
    return state.release();
}

ob::State *OmplSpace::duplicate(const ob::State &state) const
{
    return copy(&state).release();
}

ob::State *OmplSpace::sample() const
{
    Workspace &work = workspace();
    if (!work.sampler)
    {
        // OMPL's default only rejects samples in collision, which a lazy planner puts off.
        const ob::ValidStateSamplerPtr chosen = si_->allocValidStateSampler();
        if (const auto &sampler = *chosen; typeid(sampler) != typeid(ob::UniformValidStateSampler))
            work.validSampler = chosen;
        work.sampler = si_->allocStateSampler();
    }
    OwnedState state = allocate();
    // A sampler for narrow passages may find nothing in a world that has none.
    if (!work.validSampler || !work.validSampler->sample(state.get()))
        work.sampler->sampleUniform(state.get());
    return state.release();
}

void OmplSpace::release(ob::State *state) const noexcept
{
    space_->freeState(state);
}

std::size_t OmplSpace::realCount() const
{
    return workspace().layout.realCount();
}

rust::Slice<const double> OmplSpace::toReals(const ob::State &state) const
{
    Workspace &work = workspace();
    work.layout.write(&state, work.reals);
    return {work.reals.data(), work.reals.size()};
}

ob::State *OmplSpace::fromReals(rust::Slice<const double> reals) const
{
    if (reals.size() != realCount())
        throw std::invalid_argument("the state has " + toText(reals.size()) + " values, but " +
                                    toText(realCount()) + " are needed");
    OwnedState state = allocate();
    workspace().layout.read(reals.data(), state.get());
    // The space's own copy restores what it derives from the reals.
    return workspace().layout.isPlain() ? state.release() : duplicate(*state);
}

bool OmplSpace::isInBounds(const ob::State &state) const
{
    return space_->satisfiesBounds(&state) &&
           (constrained_ == nullptr || constrained_->getConstraint()->isSatisfied(&state));
}

bool OmplSpace::isValid(const ob::State &state) const
{
    return isInBounds(state) && si_->isValid(standIn(state, 0));
}

bool OmplSpace::isStillValid(const ob::State &state) const
{
    if (!isValid(state))
        return false;
    if (workspace().layout.isPlain())
        return true;
    // A copy keeps the verdict that the state came with. Interpolation gives a state that has none.
    const OwnedState fresh = copy(&state);
    space_->interpolate(&state, &state, 0.0, fresh.get());
    return !(space_->distance(&state, fresh.get()) < 1e-6) || si_->isValid(fresh.get());
}

bool OmplSpace::isValidBetween(const ob::State &from, const ob::State &to, double fraction) const
{
    ob::State *state = workspace().scratch[2].get();
    space_->interpolate(&from, &to, fraction, state);
    return si_->isValid(state);
}

bool OmplSpace::areValidBetween(const ob::State &from, const ob::State &to,
                                rust::Slice<const double> fractions) const
{
    const BatchValidator *batched = batchValidator();
    return batched != nullptr && batched->areValidBetween(standIn(from, 0), standIn(to, 1),
                                                          fractions.data(), fractions.size());
}

bool OmplSpace::checkMotion(const ob::State &from, const ob::State &to) const
{
    return si_->checkMotion(standIn(from, 0), standIn(to, 1));
}

bool OmplSpace::prove(const ob::State &from, const ob::State &to) const
{
    const BatchValidator *batched = batchValidator();
    return batched != nullptr && batched->prove(standIn(from, 0), standIn(to, 1));
}

bool OmplSpace::stillHolds(const ob::State &from, const ob::State &to, bool free,
                           std::uint64_t revision) const
{
    const BatchValidator *batched = batchValidator();
    return batched != nullptr &&
           batched->stillHolds(standIn(from, 0), standIn(to, 1), free, revision);
}
} // namespace gls
