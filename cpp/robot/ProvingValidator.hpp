// The motion validator of a robot whose checker is in Rust.

#ifndef GLS_CPP_ROBOT_PROVING_VALIDATOR_HPP
#define GLS_CPP_ROBOT_PROVING_VALIDATOR_HPP

#include <gls/BatchValidator.hpp>

#include <ompl/base/ScopedState.h>
#include <ompl/base/SpaceInformation.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "rust/cxx.h"

namespace gls
{
/// The values of a state, good until this thread's next call with the same `slot`.
inline rust::Slice<const double> realsOf(const ompl::base::SpaceInformation &si,
                                         const ompl::base::State *state, std::size_t slot = 0)
{
    thread_local std::array<std::vector<double>, 2> slots;
    std::vector<double> &reals = slots.at(slot);
    si.getStateSpace()->copyToReals(reals, state);
    return {reals.data(), reals.size()};
}

/// `Checker` is a Rust type with `batch`, `proves`, `are_free_between`, `are_samples_free` and
/// `prove`.
template <class Checker>
class ProvingValidator : public BatchValidator
{
    using State = ompl::base::State;

public:
    ProvingValidator(ompl::base::SpaceInformation *si, std::shared_ptr<const Checker> checker)
        : BatchValidator(si), checker_(std::move(checker))
    {
    }

    unsigned batch() const override { return checker_->batch(); }

    bool proves() const override { return checker_->proves(); }

    bool areValidBetween(const State *from, const State *to, const double *fractions,
                         std::size_t count) const override
    {
        return si_->satisfiesBounds(from) && si_->satisfiesBounds(to) &&
               checker_->are_free_between(realsOf(*si_, from), realsOf(*si_, to, 1),
                                          {fractions, count});
    }

    bool prove(const State *from, const State *to) const override
    {
        return checker_->prove(realsOf(*si_, from), realsOf(*si_, to, 1));
    }

    bool checkMotion(const State *from, const State *to) const override
    {
        const bool passes = isFree(from, to);
        ++(passes ? valid_ : invalid_);
        return passes;
    }

    bool checkMotion(const State *from, const State *to,
                     std::pair<State *, double> &lastValid) const override
    {
        if (checkMotion(from, to))
            return true;
        const auto &space = si_->getStateSpace();
        const unsigned segments = std::max(space->validSegmentCount(from, to), 1U);
        ompl::base::ScopedState<> last(space, from);
        ompl::base::ScopedState<> next(space);
        lastValid.second = 0.0;
        for (unsigned segment = 1; segment < segments; ++segment)
        {
            const double fraction = static_cast<double>(segment) / segments;
            space->interpolate(from, to, fraction, next.get());
            if (!isFree(last.get(), next.get()))
                break;
            last = next;
            lastValid.second = fraction;
        }
        if (lastValid.first != nullptr)
            space->copyState(lastValid.first, last.get());
        return false;
    }

private:
    bool isFree(const State *from, const State *to) const
    {
        const unsigned segments = si_->getStateSpace()->validSegmentCount(from, to);
        return si_->satisfiesBounds(to) &&
               checker_->are_samples_free(realsOf(*si_, from), realsOf(*si_, to, 1), segments) &&
               (!proves() || prove(from, to));
    }

    std::shared_ptr<const Checker> checker_;
};
} // namespace gls

#endif
