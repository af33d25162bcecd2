#include "Layout.hpp"

#include <ompl/base/spaces/DiscreteStateSpace.h>
#include <ompl/base/spaces/DubinsStateSpace.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/base/spaces/SE3StateSpace.h>
#include <ompl/base/spaces/TimeStateSpace.h>
#include <ompl/base/spaces/constraint/ConstrainedStateSpace.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <typeinfo>

namespace ob = ompl::base;

namespace gls
{
namespace
{
using Word = std::int32_t;

template <class State>
State *descend(State *state, const std::vector<unsigned> &path)
{
    for (const unsigned index : path)
        state = state->template as<ob::CompoundState>()->components[index];
    return state;
}

Word toWord(double real)
{
    using Limits = std::numeric_limits<Word>;
    if (real != std::trunc(real) || real < Limits::min() || real > Limits::max())
        throw std::invalid_argument(toText(real) + " is no whole number of 32 bits");
    return static_cast<Word>(real);
}

/// Users subclass these spaces, so only the exact type, with its own weights, will do.
bridge::Metric metricOf(const ob::StateSpace &space)
{
    const auto weighs = [&](double rotation)
    {
        const auto &weights = space.as<ob::CompoundStateSpace>()->getSubspaceWeights();
        return weights[0] == 1.0 && weights[1] == rotation;
    };
    if (typeid(space) == typeid(ob::RealVectorStateSpace))
        return bridge::Metric::Euclidean;
    if (typeid(space) == typeid(ob::SE2StateSpace) && weighs(0.5))
        return bridge::Metric::Se2;
    if (typeid(space) == typeid(ob::SE3StateSpace) && weighs(1.0))
        return bridge::Metric::Se3;
    return bridge::Metric::Other;
}

template <class... Kinds>
bool isExactly(const ob::StateSpace &space)
{
    return ((typeid(space) == typeid(Kinds)) || ...);
}

/// The bounds and weights of one level of a space, and what else decides its motions.
std::vector<double> settingsOf(const ob::StateSpace &space)
{
    if (const auto *compound = dynamic_cast<const ob::CompoundStateSpace *>(&space))
        return compound->getSubspaceWeights();
    if (const auto *vector = dynamic_cast<const ob::RealVectorStateSpace *>(&space))
    {
        std::vector<double> bounds = vector->getBounds().low;
        bounds.insert(bounds.end(), vector->getBounds().high.begin(),
                      vector->getBounds().high.end());
        return bounds;
    }
    if (const auto *time = dynamic_cast<const ob::TimeStateSpace *>(&space))
        return {time->getMinTimeBound(), time->getMaxTimeBound()};
    if (const auto *discrete = dynamic_cast<const ob::DiscreteStateSpace *>(&space))
        return {static_cast<double>(discrete->getLowerBound()),
                static_cast<double>(discrete->getUpperBound())};
    if (const auto *constrained = dynamic_cast<const ob::ConstrainedStateSpace *>(&space))
        return {constrained->getDelta(), constrained->getLambda(),
                constrained->getConstraint()->getTolerance()};
    return {};
}

/// A compound's own flags ignore its parts in some versions of OMPL, and each part has its own
/// resolution, so ask every level.
void describe(const ob::StateSpace &space, bridge::Properties &facts) // NOLINT(misc-no-recursion)
{
    // Bounds of this size stand for none, and a motion of any real length is a single segment.
    constexpr double absurdStep = 1e12;
    facts.triangle_inequality &= space.isMetricSpace();
    facts.symmetric &= space.hasSymmetricDistance() && space.hasSymmetricInterpolate();
    // Between a car's equally short curves, the two directions may choose differently.
    facts.symmetric_verdicts &= facts.symmetric &&
                                dynamic_cast<const ob::ReedsSheppStateSpace *>(&space) == nullptr &&
                                dynamic_cast<const ob::DubinsStateSpace *>(&space) == nullptr;
    facts.conditions.push_back(space.getLongestValidSegmentLength());
    facts.conditions.push_back(space.getValidSegmentCountFactor());
    for (const double setting : settingsOf(space))
        facts.conditions.push_back(setting);
    if (const auto *wrapper = dynamic_cast<const ob::WrapperStateSpace *>(&space))
        describe(*wrapper->getSpace(), facts);
    else if (const auto *compound = dynamic_cast<const ob::CompoundStateSpace *>(&space))
        for (const ob::StateSpacePtr &part : compound->getSubspaces())
            describe(*part, facts);
    else
        facts.unbounded |= !(space.getLongestValidSegmentLength() < absurdStep);
}

/// Only a generated roadmap needs it, and some spaces refuse to say.
double measureOf(const ob::StateSpace &space)
try
{
    return space.getMeasure();
}
catch (const std::exception &)
{
    return std::numeric_limits<double>::quiet_NaN();
}

/// Appends the ranges of a part's reals. Returns false if they are not known.
bool addAxes(const ob::StateSpace *part, rust::Vec<bridge::Axis> &axes)
{
    if (const auto *vector = dynamic_cast<const ob::RealVectorStateSpace *>(part))
    {
        const ob::RealVectorBounds &bounds = vector->getBounds();
        for (std::size_t index = 0; index < bounds.low.size(); ++index)
            axes.push_back({bounds.low[index], bounds.high[index], false});
    }
    else if (dynamic_cast<const ob::SO2StateSpace *>(part) != nullptr)
        axes.push_back({-M_PI, M_PI, false});
    else if (dynamic_cast<const ob::SO3StateSpace *>(part) != nullptr)
        axes.push_back({0.0, 0.0, true});
    else
        return false;
    return true;
}
} // namespace

Layout::Layout(const ob::StateSpace &space) : space_(&space)
{
    add(space, {});
}

void Layout::add(const ob::StateSpace &space, // NOLINT(misc-no-recursion)
                 std::vector<unsigned> path)
{
    plain_ &=
        isExactly<ob::RealVectorStateSpace, ob::SO2StateSpace, ob::SO3StateSpace, ob::SE2StateSpace,
                  ob::SE3StateSpace, ob::CompoundStateSpace, ob::TimeStateSpace,
                  ob::DiscreteStateSpace, ob::DubinsStateSpace, ob::ReedsSheppStateSpace>(space);
    if (const auto *compound = dynamic_cast<const ob::CompoundStateSpace *>(&space))
    {
        for (path.push_back(0); path.back() < compound->getSubspaceCount(); ++path.back())
            add(*compound->getSubspace(path.back()), path);
        return;
    }
    unsigned reals = 0;
    ob::State *state = space.allocState();
    while (space.getValueAddressAtIndex(state, reals) != nullptr)
        ++reals;
    space.freeState(state);

    const unsigned bytes = reals == 0 ? space.getSerializationLength() : 0;
    const auto words = static_cast<unsigned>((bytes + sizeof(Word) - 1) / sizeof(Word));
    const bool rotation = dynamic_cast<const ob::SO2StateSpace *>(&space) != nullptr ||
                          dynamic_cast<const ob::SO3StateSpace *>(&space) != nullptr;
    parts_.push_back({&space, std::move(path), reals, words, rotation});
    realCount_ += reals + words;
}

void Layout::write(const ob::State *state, std::vector<double> &reals) const
{
    reals.clear();
    for (const Part &part : parts_)
    {
        const ob::State *substate = descend(state, part.path);
        for (unsigned index = 0; index < part.reals; ++index)
            reals.push_back(*part.space->getValueAddressAtIndex(substate, index));
        if (part.words > 0)
        {
            std::vector<Word> words(part.words);
            part.space->serialize(words.data(), substate);
            reals.insert(reals.end(), words.begin(), words.end());
        }
    }
}

void Layout::read(const double *reals, ob::State *state) const
{
    for (const Part &part : parts_)
    {
        if (part.reals + part.words == 0 && part.space->getDimension() > 0)
            throw std::invalid_argument("a roadmap cannot hold states of " + part.space->getName() +
                                        ": it needs getValueAddressAtIndex() or serialize()");
        ob::State *substate = descend(state, part.path);
        for (unsigned index = 0; index < part.reals; ++index)
            *part.space->getValueAddressAtIndex(substate, index) = *reals++;
        if (part.words > 0)
        {
            std::vector<Word> words(part.words);
            std::generate(words.begin(), words.end(), [&] { return toWord(*reals++); });
            part.space->deserialize(substate, words.data());
        }
    }
    wrapAngles(state);
}

void Layout::wrapAngles(ob::State *state) const
{
    for (const Part &part : parts_)
        // Twice: for a quaternion that is nearly a unit, OMPL takes one step of an iteration.
        for (int pass = 0; part.rotation && pass < 2; ++pass)
            if (ob::State *angle = descend(state, part.path); !part.space->satisfiesBounds(angle))
                part.space->enforceBounds(angle);
}

bridge::Properties Layout::properties() const
{
    bridge::Properties facts{};
    facts.dimension = space_->getDimension();
    facts.extent = space_->getMaximumExtent();
    facts.measure = measureOf(*space_);
    facts.plain = plain_;
    facts.metric = metricOf(*space_);
    facts.triangle_inequality = facts.symmetric = facts.symmetric_verdicts = true;
    describe(*space_, facts);
    if (!std::all_of(parts_.begin(), parts_.end(),
                     [&](const Part &part) { return addAxes(part.space, facts.axes); }))
        facts.axes.clear();
    // Of the plain spaces with axes, only those of cars have curves, and no symmetric verdicts.
    facts.straight = plain_ && !facts.axes.empty() && facts.symmetric_verdicts;
    return facts;
}
} // namespace gls
