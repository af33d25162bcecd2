#ifndef GLS_BATCH_VALIDATOR_HPP
#define GLS_BATCH_VALIDATOR_HPP

#include <gls/export.hpp>

#include <ompl/base/MotionValidator.h>

#include <cstddef>
#include <cstdint>

namespace gls
{
/// A motion validator whose work GLS can split up.
///
/// Its `checkMotion` must pass a motion exactly if its end is valid, and so are the states at `j /
/// n` for `0 < j < n`, where `n` is the space's `validSegmentCount`, and, if it `proves`, the proof
/// holds. GLS then tests those states itself, coarse to fine, and asks for the proof only of a path
/// that it would otherwise return.
class GLS_EXPORT BatchValidator : public ompl::base::MotionValidator
{
public:
    using MotionValidator::MotionValidator;

    /// How many states `areValidBetween` tests for about the price of one.
    virtual unsigned batch() const = 0;

    /// Whether the states at all these fractions of a motion are valid.
    virtual bool areValidBetween(const ompl::base::State *from, const ompl::base::State *to,
                                 const double *fractions, std::size_t count) const = 0;

    /// Whether a motion must pass `prove`.
    virtual bool proves() const { return false; }

    /// Whether a motion is certain to be free all along.
    virtual bool prove(const ompl::base::State * /*from*/, const ompl::base::State * /*to*/) const
    {
        return false;
    }

    /// If it knows of every change to what is valid: a number for how things stand now. Otherwise
    /// 0.
    virtual std::uint64_t revision() const { return 0; }

    /// Whether no change since that revision can have touched a motion, which then was `free` or
    /// not.
    virtual bool stillHolds(const ompl::base::State * /*from*/, const ompl::base::State * /*to*/,
                            bool /*free*/, std::uint64_t /*revision*/) const
    {
        return false;
    }
};
} // namespace gls

#endif
