#include "OmplSpace.hpp"

#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/samplers/UniformValidStateSampler.h>

#include <cmath>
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
        workspace_ = Workspace{Layout(*space_), {allocate(), allocate()}, {}, {}, {}};
    return *workspace_;
}

OmplSpace::OwnedState OmplSpace::allocate() const
{
    return {space_->allocState(), Release{space_}};
}

OmplSpace::OwnedState OmplSpace::rebuild(const ob::State *state) const
{
    OwnedState copy = allocate();
    std::vector<char> bytes(workspace().layout.isStock() ? 0 : space_->getSerializationLength());
    if (!bytes.empty())
    {
        space_->serialize(bytes.data(), state);
        space_->deserialize(copy.get(), bytes.data());
    }
    if (bytes.empty() || !space_->equalStates(copy.get(), state))
        space_->copyState(copy.get(), state);
    return copy;
}

const ob::State *OmplSpace::standIn(const ob::State &state, std::size_t slot) const
{
    const Workspace &work = workspace();
    if (work.layout.isStock())
        return &state;
    space_->copyState(work.scratch[slot].get(), &state);
    return work.scratch[slot].get();
}

bool OmplSpace::hasStockValidator() const
{
    const ob::MotionValidator *validator = si_->getMotionValidator().get();
    return validator != nullptr && typeid(*validator) == typeid(ob::DiscreteMotionValidator);
}

std::uint32_t OmplSpace::extraSegments() const
{
    return edgeResolution == 0.0 ? 0 : std::lround(std::ceil(1.0 / edgeResolution));
}

bridge::Properties OmplSpace::properties() const
{
    bridge::Properties facts = workspace().layout.properties();
    const bool stock = hasStockValidator();
    facts.symmetric_verdicts &= stock;
    facts.discrete_motions = stock && edgeResolution == 0.0;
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
    OwnedState copy = allocate();
    space_->copyState(copy.get(), &state);
    return copy.release();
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
    if (work.validSampler && work.validSampler->sample(state.get()))
        return rebuild(state.get()).release();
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
    return state.release();
}

bool OmplSpace::isValid(const ob::State &state) const
{
    return space_->satisfiesBounds(&state) &&
           (constrained_ == nullptr || constrained_->getConstraint()->isSatisfied(&state)) &&
           si_->isValid(standIn(state, 0));
}

bool OmplSpace::isValidBetween(const ob::State &from, const ob::State &to, double fraction) const
{
    ob::State *state = workspace().scratch[0].get();
    space_->interpolate(&from, &to, fraction, state);
    return si_->isValid(state);
}

bool OmplSpace::checkMotion(const ob::State &from, const ob::State &to) const
{
    return si_->checkMotion(standIn(from, 0), standIn(to, 1));
}
} // namespace gls
