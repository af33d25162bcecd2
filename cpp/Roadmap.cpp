#include "OmplSpace.hpp"
#include "RoadmapData.hpp"

#include <cmath>
#include <mutex>
#include <vector>

namespace ob = ompl::base;

namespace gls
{
namespace
{
class TrainingWorlds final : public bridge::Worlds
{
public:
    explicit TrainingWorlds(const Roadmap::WorldFn &make) : make_(make) {}

    std::unique_ptr<bridge::Space> load(std::size_t world) const override
    {
        // Worlds may share a state space, which `setup()` writes to and `make_` reads. So the
        // first world is made alone.
        std::unique_lock lock(mutex_);
        if (anyMade_)
            lock.unlock();
        const ob::SpaceInformationPtr si = make_(world);
        if (!si || !si->getStateValidityChecker())
            throw std::invalid_argument("training world " + toText(world) +
                                        " has no space information with a validity checker");
        if (!lock)
            lock.lock();
        if (si->getStateSpace()->getLongestValidSegmentLength() <= 0.0)
            si->getStateSpace()->setup();
        anyMade_ = true;
        return std::make_unique<OmplSpace>(si);
    }

    void keepException() const noexcept override
    {
        const std::lock_guard lock(mutex_);
        const std::exception_ptr pending = std::exchange(bridge::pendingException, nullptr);
        if (!thrown_)
            thrown_ = pending;
    }

    void rethrow() const
    {
        if (thrown_)
            std::rethrow_exception(thrown_);
    }

private:
    const Roadmap::WorldFn &make_;
    mutable std::mutex mutex_;
    mutable bool anyMade_ = false;
    mutable std::exception_ptr thrown_;
};

rust::Box<bridge::Roadmap> generate(const ob::StateSpacePtr &space, std::size_t states, bool halton,
                                    Connection connection)
{
    return callRust(
        [&]
        {
            return bridge::generate_roadmap(OmplSpace(space), states, halton, connection.radius,
                                            connection.nearest);
        });
}
} // namespace

Roadmap::Roadmap(std::shared_ptr<Data> data) : data_(std::move(data)) {}

Roadmap::Roadmap(const ob::StateSpacePtr &space)
    : data_(std::make_shared<Data>(space, bridge::new_roadmap(Layout(*space).realCount())))
{
}

Roadmap::Roadmap(const ob::PlannerData &data) : Roadmap(data.getSpaceInformation()->getStateSpace())
{
    for (unsigned index = 0; index < data.numVertices(); ++index)
        addState(data.getVertex(index).getState());
    std::vector<unsigned> heads;
    for (unsigned from = 0; from < data.numVertices(); ++from)
    {
        data.getEdges(from, heads);
        for (const unsigned to : heads)
        {
            const ob::State *tail = data.getVertex(from).getState();
            const ob::State *head = data.getVertex(to).getState();
            const double length = data_->space->distance(tail, head);
            // A space may call itself symmetric though one direction is infinitely long.
            const bool twoWay = data_->symmetric && data.edgeExists(to, from) &&
                                std::isfinite(data_->space->distance(head, tail));
            if (std::isfinite(length) && (from < to || (from > to && !twoWay)))
                addEdge({from, to, length, {}, !twoWay});
        }
    }
}

Roadmap Roadmap::load(const ob::StateSpacePtr &space, const std::string &file)
{
    return Roadmap(std::make_shared<Data>(
        space, callRust([&] { return bridge::load_roadmap(OmplSpace(space), file); })));
}

Roadmap Roadmap::halton(const ob::StateSpacePtr &space, std::size_t states, Connection connection)
{
    return Roadmap(std::make_shared<Data>(space, generate(space, states, true, connection)));
}

Roadmap Roadmap::random(const ob::StateSpacePtr &space, std::size_t states, Connection connection)
{
    return Roadmap(std::make_shared<Data>(space, generate(space, states, false, connection)));
}

Roadmap::Data &Roadmap::own()
{
    if (data_.use_count() > 1)
    {
        auto copy = std::make_shared<Data>(data_->space, data_->core->share());
        copy->whole = data_->whole;
        data_ = std::move(copy);
    }
    return *data_;
}

std::size_t Roadmap::addState(const ob::State *state)
{
    if (state == nullptr)
        throw std::invalid_argument("the state is null");
    ob::ScopedState<> wrapped(data_->space, state);
    data_->layout.wrapAngles(wrapped.get());
    std::vector<double> reals;
    data_->layout.write(wrapped.get(), reals);
    const std::size_t index = callRust(
        [&] {
            return own().core->add_state({reals.data(), reals.size()});
        });
    if (!data_->layout.isPlain())
        data_->whole.emplace(index, wrapped);
    return index;
}

std::size_t Roadmap::addEdge(const Edge &edge)
{
    const bool split = !edge.directed && !edge.length && !data_->symmetric;
    const auto add = [&](std::size_t from, std::size_t to)
    {
        const double length = edge.length ? *edge.length : getState(from).distance(getState(to));
        const bridge::Edge added{from,
                                 to,
                                 length,
                                 edge.prior.has_value(),
                                 edge.prior.value_or(0.0),
                                 edge.directed || split};
        return callRust([&] { return own().core->add_edge(added); });
    };
    const std::size_t index = add(edge.from, edge.to);
    if (split)
        add(edge.to, edge.from);
    return index;
}

std::size_t Roadmap::stateCount() const
{
    return data_->core->state_count();
}

std::size_t Roadmap::edgeCount() const
{
    return data_->core->edge_count();
}

ob::ScopedState<> Roadmap::getState(std::size_t index) const
{
    if (const auto whole = data_->whole.find(index); whole != data_->whole.end())
        return whole->second;
    ob::ScopedState<> state(data_->space);
    data_->layout.read(callRust([&] { return data_->core->state(index); }).data(), state.get());
    // The space's own copy restores what it derives from the reals.
    return {data_->space, state.get()};
}

Roadmap::Edge Roadmap::getEdge(std::size_t index) const
{
    const bridge::Edge edge = callRust([&] { return data_->core->edge(index); });
    return {edge.from, edge.to, edge.length,
            edge.has_prior ? std::optional(edge.prior) : std::nullopt, edge.directed};
}

void Roadmap::train(std::size_t worlds, const WorldFn &makeWorld)
{
    const TrainingWorlds source(makeWorld);
    try
    {
        callRust([&] { own().core->train(source, worlds); });
    }
    catch (const std::invalid_argument &)
    {
        source.rethrow();
        throw;
    }
}

void Roadmap::merge(const Roadmap &other)
{
    const auto theirs = other.data_->core->share(); // apart from ours, should the two be one
    callRust([&] { own().core->merge(*theirs); });
}

void Roadmap::save(const std::string &file) const
{
    callRust<std::runtime_error>([&] { data_->core->save(file); });
}
} // namespace gls
