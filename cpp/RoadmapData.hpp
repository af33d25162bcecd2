#ifndef GLS_CPP_ROADMAP_DATA_HPP
#define GLS_CPP_ROADMAP_DATA_HPP

#include "Layout.hpp"
#include "rust.hpp"

#include <gls/Roadmap.hpp>

#include <map>
#include <utility>

namespace gls
{
/// Never changed while two `Roadmap`s share it, so any number of threads may read it.
struct Roadmap::Data
{
    Data(ompl::base::StateSpacePtr space, rust::Box<bridge::Roadmap> core)
        : space(std::move(space)), core(std::move(core))
    {
    }

    ompl::base::StateSpacePtr space;
    rust::Box<bridge::Roadmap> core;
    /// The whole states that are known, by index, where the reals are not all there is to one.
    std::map<std::size_t, ompl::base::ScopedState<>> whole;
    Layout layout{*space};
    bool symmetric = layout.properties().symmetric;
};
} // namespace gls

#endif
