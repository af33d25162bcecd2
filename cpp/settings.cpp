// The planner's settings, as OMPL's parameters and as methods. Rust parses and keeps the values.

#include "GLSImpl.hpp"

#include <functional>
#include <utility>

namespace ob = ompl::base;

namespace gls
{
namespace
{
/// The one setting that C++ keeps, since it belongs to the adapter of OMPL's validator.
constexpr const char *resolutionName = "collision_check_resolution";
constexpr double finestResolution = 1e-9;

/// OMPL's own parameters would round numbers, and misread or throw on bad ones.
class TextParameter final : public ob::GenericParam
{
public:
    using Getter = std::function<std::string(const std::string &)>;
    using Setter = std::function<void(const std::string &, const std::string &)>;

    TextParameter(std::string name, Getter get, Setter set)
        : GenericParam(std::move(name)), get_(std::move(get)), set_(std::move(set))
    {
    }

    std::string getValue() const override { return get_(name_); }

    bool setValue(const std::string &value) override
    try
    {
        set_(name_, value);
        return true;
    }
    catch (const std::invalid_argument &error)
    {
        OMPL_WARN("%s", error.what());
        return false;
    }

private:
    Getter get_;
    Setter set_;
};

template <class Pointer>
void requireNonNull(const Pointer &pointer, const std::string &what)
{
    if (!pointer)
        throw std::invalid_argument("the " + what + " is null");
}
} // namespace

void GLS::Impl::declareParameters(GLS &planner)
{
    const auto declare = [&](std::string name)
    {
        planner.params().add(std::make_shared<TextParameter>(
            std::move(name), [this](const auto &key) { return get(key); },
            [this](const auto &key, const auto &value) { set(key, value); }));
    };
    for (const rust::String &name : bridge::parameter_names())
        declare(std::string(name));
    declare(resolutionName);
}

void GLS::Impl::set(const std::string &name, const std::string &value)
{
    if (name != resolutionName)
        return callRust([&] { core->set(name, value); });
    const double resolution = toNumber<double>(value).value_or(-1.0);
    if (resolution != 0.0 && !(finestResolution <= resolution && resolution <= 1.0))
        throw std::invalid_argument("parameter " + name + ": \"" + value +
                                    "\" is neither 0 nor a fraction from 1e-9 to 1");
    space.edgeResolution = resolution;
}

std::string GLS::Impl::get(const std::string &name) const
{
    return name == resolutionName
               ? toText(space.edgeResolution)
               : std::string(callRust<ompl::Exception>([&] { return core->get(name); }));
}

void GLS::Impl::install(bridge::Hook hook) const
{
    callRust([&] { core->install(hook, hooks); });
}

void GLS::Impl::installPriors() const
{
    install(hooks->hasPriors() ? bridge::Hook::Priors : bridge::Hook::NoPriors);
}

void GLS::setEvent(event::EventPtr event)
{
    requireNonNull(event, "event");
    const auto *builtIn = dynamic_cast<const event::BuiltInEvent *>(event.get());
    if (builtIn != nullptr)
    {
        if (builtIn->depth)
            impl_->set("depth", toText(*builtIn->depth));
        if (builtIn->delta)
            impl_->set("delta", toText(*builtIn->delta));
        impl_->set("event", builtIn->name);
    }
    else
        impl_->install(bridge::Hook::Event);
    impl_->hooks->priorMaps[0] = builtIn != nullptr ? &builtIn->priors : nullptr;
    impl_->hooks->event = std::move(event);
    impl_->installPriors();
}

event::ConstEventPtr GLS::getEvent() const
{
    const std::string name = impl_->get("event");
    const auto depth = toNumber<std::size_t>(impl_->get("depth"));
    const auto delta = toNumber<double>(impl_->get("delta"));
    // The parameters may have been changed since an object was given.
    const auto *given = dynamic_cast<const event::BuiltInEvent *>(impl_->hooks->event.get());
    if (name == "custom" ||
        (given != nullptr && given->name == name && (!given->depth || given->depth == depth) &&
         (!given->delta || given->delta == delta)))
        return impl_->hooks->event;
    return std::make_shared<event::BuiltInEvent>(name, depth, delta);
}

void GLS::setSelector(selector::SelectorPtr selector)
{
    requireNonNull(selector, "selector");
    const auto *builtIn = dynamic_cast<const selector::BuiltInSelector *>(selector.get());
    if (builtIn != nullptr)
        impl_->set("selector", builtIn->name);
    else
        impl_->install(bridge::Hook::Selector);
    impl_->hooks->priorMaps[1] = builtIn != nullptr ? &builtIn->priors : nullptr;
    impl_->hooks->selector = std::move(selector);
    impl_->installPriors();
}

selector::ConstSelectorPtr GLS::getSelector() const
{
    const std::string name = impl_->get("selector");
    const auto *given =
        dynamic_cast<const selector::BuiltInSelector *>(impl_->hooks->selector.get());
    if (name == "custom" || (given != nullptr && given->name == name))
        return impl_->hooks->selector;
    return std::make_shared<selector::BuiltInSelector>(name);
}

void GLS::setHeuristic(HeuristicPtr heuristic)
{
    impl_->install(heuristic ? bridge::Hook::Heuristic : bridge::Hook::NoHeuristic);
    impl_->hooks->heuristic = std::move(heuristic);
}

void GLS::setPriors(PriorFn priors)
{
    impl_->install(bridge::Hook::NoPriors); // throws if the old function is running
    impl_->hooks->priors = std::move(priors);
    impl_->installPriors();
}

void GLS::setConnectionRadius(double radius)
{
    impl_->set("connection_radius", toText(radius));
}

double GLS::getConnectionRadius() const
{
    return toNumber<double>(impl_->get("connection_radius")).value();
}

void GLS::setRange(double range)
{
    impl_->set("range", toText(range));
}

double GLS::getRange() const
{
    return toNumber<double>(impl_->get("range")).value();
}

void GLS::setMaxNearestNeighbors(unsigned int neighbors)
{
    impl_->set("max_nearest_neighbors", toText(neighbors));
}

void GLS::setThreads(unsigned int threads)
{
    impl_->set("threads", toText(threads));
}

void GLS::setCollisionCheckResolution(double resolution)
{
    impl_->set(resolutionName, toText(resolution));
}

double GLS::getCollisionCheckResolution() const
{
    return impl_->space.edgeResolution;
}
} // namespace gls
