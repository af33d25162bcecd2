#ifndef GLS_CPP_LAYOUT_HPP
#define GLS_CPP_LAYOUT_HPP

#include "rust.hpp"

#include <ompl/base/StateSpace.h>

#include <cstddef>
#include <vector>

namespace gls
{
/// A space taken apart into the parts that are no compounds, and its states as lists of reals.
///
/// The reals are those of OMPL's `copyToReals`. A part that has none, such as a discrete one, gives
/// its serialisation instead, as one whole number for every four bytes.
class Layout
{
public:
    explicit Layout(const ompl::base::StateSpace &space);

    std::size_t realCount() const { return realCount_; }
    void write(const ompl::base::State *state, std::vector<double> &reals) const;
    void read(const double *reals, ompl::base::State *state) const;

    /// Brings angles into [-pi, pi), and quaternions to unit length.
    void wrapAngles(ompl::base::State *state) const;

    /// Whether the space is made of OMPL's own kinds, and no subclass, so that a state is its
    /// reals.
    bool isPlain() const { return plain_; }

    /// The facts that follow from the space alone.
    bridge::Properties properties() const;

private:
    struct Part
    {
        const ompl::base::StateSpace *space;
        std::vector<unsigned> path; ///< The indices that lead to it through the compounds.
        unsigned reals;
        unsigned words;
        bool rotation;
    };

    void add(const ompl::base::StateSpace &space, std::vector<unsigned> path);

    const ompl::base::StateSpace *space_;
    std::vector<Part> parts_;
    std::size_t realCount_ = 0;
    bool plain_ = true;
};
} // namespace gls

#endif
