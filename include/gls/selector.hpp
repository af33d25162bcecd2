#ifndef GLS_SELECTOR_HPP
#define GLS_SELECTOR_HPP

#include <gls/export.hpp>
#include <gls/priors.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

/// Selectors: which edge of the best subpath to evaluate.
namespace gls::selector
{
using gls::edgeToPriorMap;

/// An edge of a subpath, between two vertices.
struct Step
{
    std::size_t from;
    std::size_t to;
    double length;
    double prior;   ///< The probability that it is free.
    bool evaluated; ///< Whether it is known to be free.
};

/// The best subpath of the lazy tree. It has at least one unevaluated edge.
struct Subpath
{
    std::vector<Step> steps; ///< In order of travel.
    std::size_t iteration;   ///< Which choice of this query is being made, counted from 1.
};

/// Subclass this for a selector of your own.
class GLS_EXPORT Selector
{
public:
    virtual ~Selector() = default;

    /// The index of an unevaluated step. Any other index makes `solve` throw.
    virtual std::size_t selectEdgeToEvaluate(const Subpath &subpath) = 0;
};

using SelectorPtr = std::shared_ptr<Selector>;
using ConstSelectorPtr = std::shared_ptr<const Selector>;

/// One of the selectors that the `selector` parameter names. The search runs it without leaving
/// Rust.
class GLS_EXPORT BuiltInSelector : public Selector
{
public:
    explicit BuiltInSelector(std::string name, edgeToPriorMap priors = {})
        : name(std::move(name)), priors(std::move(priors))
    {
    }

    std::size_t selectEdgeToEvaluate(const Subpath &subpath) final;

    const std::string name;
    const edgeToPriorMap priors;
};

/// The default: the edge likeliest to be blocked, weighed by the paths that this would rule out.
class AutoSelector : public BuiltInSelector
{
public:
    AutoSelector() : BuiltInSelector("auto") {}
};

/// The unevaluated edge nearest the start.
class ForwardSelector : public BuiltInSelector
{
public:
    ForwardSelector() : BuiltInSelector("forward") {}
};

/// The unevaluated edge nearest the leaf.
class BackwardSelector : public BuiltInSelector
{
public:
    BackwardSelector() : BuiltInSelector("backward") {}
};

/// Forward and backward in turn.
class AlternateSelector : public BuiltInSelector
{
public:
    AlternateSelector() : BuiltInSelector("alternate") {}
};

/// The unevaluated edge farthest from any evaluated one.
class BisectionSelector : public BuiltInSelector
{
public:
    BisectionSelector() : BuiltInSelector("bisection") {}
};

/// The edge least likely to be free.
class FailFastSelector : public BuiltInSelector
{
public:
    explicit FailFastSelector(edgeToPriorMap priors = {})
        : BuiltInSelector("fail_fast", std::move(priors))
    {
    }
};
} // namespace gls::selector

#endif
