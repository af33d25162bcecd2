#pragma once

#include <ompl/base/StateSpace.h>

#include "rust/cxx.h"

namespace gls::tool
{
/// Appends the values of a state to `reals`.
inline void append(rust::Vec<double> &reals, const ompl::base::StateSpace &space,
                   const ompl::base::State *state)
{
    for (const auto &location : space.getValueLocations())
        reals.push_back(*space.getValueAddressAtLocation(state, location));
}

inline rust::Vec<double> toReals(const ompl::base::StateSpace &space,
                                 const ompl::base::State *state)
{
    rust::Vec<double> reals;
    append(reals, space, state);
    return reals;
}
} // namespace gls::tool
