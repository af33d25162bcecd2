// The planner's life cycle. Its settings are in settings.cpp.

#include "GLSImpl.hpp"
#include "RoadmapData.hpp"

#include <mutex>

namespace ob = ompl::base;

namespace gls
{
namespace
{
/// Unlike a comparison of addresses, this tells an object from a later one in its place.
template <class T>
bool isSame(const std::weak_ptr<T> &a, const std::weak_ptr<T> &b)
{
    return !a.owner_before(b) && !b.owner_before(a);
}

/// Whether one space can copy the other's states.
bool isAlike(const ob::StateSpace &a, const ob::StateSpace &b) // NOLINT(misc-no-recursion)
{
    if (&a == &b || typeid(a) != typeid(b) || a.getDimension() != b.getDimension())
        return &a == &b;
    const auto *first = dynamic_cast<const ob::CompoundStateSpace *>(&a);
    if (first == nullptr)
        return true;
    const auto &mine = first->getSubspaces();
    const auto &theirs = b.as<ob::CompoundStateSpace>()->getSubspaces();
    bool alike = mine.size() == theirs.size();
    for (std::size_t index = 0; alike && index < mine.size(); ++index)
        alike = isAlike(*mine[index], *theirs[index]);
    return alike;
}

ob::PlannerStatus toOmpl(bridge::Status status)
{
    switch (status)
    {
    case bridge::Status::Solved:
        return ob::PlannerStatus::EXACT_SOLUTION;
    case bridge::Status::Stopped:
        return ob::PlannerStatus::TIMEOUT;
    case bridge::Status::NoPath:
        return ob::PlannerStatus::ABORT;
    case bridge::Status::InvalidStart:
        return ob::PlannerStatus::INVALID_START;
    case bridge::Status::InvalidGoal:
        return ob::PlannerStatus::INVALID_GOAL;
    case bridge::Status::Approximate:
        return ob::PlannerStatus::APPROXIMATE_SOLUTION;
    default:
        return ob::PlannerStatus::CRASH;
    }
}

/// Lets a new resolution take effect now. Otherwise a path's `check()` would be the first to do so.
void finishSetup(ob::SpaceInformation &si)
{
    // Planners that run side by side share the space information.
    static std::mutex mutex;
    const std::lock_guard lock(mutex);
    if (!si.isSetup())
        si.setup();
}
} // namespace

void GLS::Impl::forget(bridge::Forget what)
{
    callRust<ompl::Exception>([&] { core->forget(what); });
    query = {};
    space.reset();
}

void GLS::Impl::noticeChanges(const ob::ProblemDefinition &problem)
{
    const ob::SpaceInformation &si = space.information();
    const Basis now{si.getStateValidityChecker(), si.getMotionValidator(),
                    problem.getOptimizationObjective()};
    const Basis &before = basis_ ? *basis_ : now;
    if (!isSame(before.checker, now.checker) || !isSame(before.validator, now.validator))
        forget(bridge::Forget::Validity);
    else if (!isSame(before.objective, now.objective))
        forget(bridge::Forget::Costs);
    else if (!query.isPartOf(problem))
        forget(bridge::Forget::Query);
    basis_ = now;
}

bridge::Status GLS::Impl::solve(OmplQuery &problem)
try
{
    return core->solve(problem);
}
catch (const rust::Error &)
{
    // A check on another thread may be what has failed.
    if (std::exception_ptr thrown = space.takeException(); !bridge::pendingException)
        bridge::pendingException = std::move(thrown);
    throw;
}

GLS::GLS(const ob::SpaceInformationPtr &si) : Planner(si, "GLS"), impl_(std::make_unique<Impl>(si))
{
    specs_.recognizedGoal = ob::GOAL_ANY;
    specs_.approximateSolutions = true;
    specs_.optimizingPaths = true;
    specs_.directed = true;
    specs_.canReportIntermediateSolutions = true;

    impl_->declareParameters(*this);

    const auto report = [this](const std::string &name, auto field)
    {
        addPlannerProgressProperty(name, [this, field]
                                   { return toText(impl_->counters->read().*field); });
    };
    report("best cost REAL", &bridge::Progress::best_cost);
    report("iterations INTEGER", &bridge::Progress::iterations);
    report("milestone count INTEGER", &bridge::Progress::vertices);
    report("edge count INTEGER", &bridge::Progress::edges);
    report("edge evaluations INTEGER", &bridge::Progress::evaluations);
    report("edge rewires INTEGER", &bridge::Progress::rewires);
    report("search time REAL", &bridge::Progress::search_time);
    report("evaluation time REAL", &bridge::Progress::evaluation_time);
}

GLS::GLS(const ob::PlannerData &data) : GLS(data.getSpaceInformation())
{
    setRoadmap(data);
    impl_->set("grow", "1");
}

GLS::~GLS() = default;

ob::PlannerStatus GLS::solve(const ob::PlannerTerminationCondition &ptc)
{
    checkValidity();
    finishSetup(*si_);
    impl_->noticeChanges(*pdef_);
    OmplQuery query(*this, impl_->space, impl_->query, ptc);
    const ob::PlannerStatus status =
        toOmpl(callRust<ompl::Exception>([&] { return impl_->solve(query); }));
    rethrowPending();

    if (status == ob::PlannerStatus::INVALID_START || status == ob::PlannerStatus::INVALID_GOAL)
        OMPL_ERROR("%s: No %s is within the bounds and valid", getName().c_str(),
                   status == ob::PlannerStatus::INVALID_START ? "start" : "goal");
    else
        OMPL_INFORM("%s: %s after %zu edge evaluations and %zu rewires, with %zu states",
                    getName().c_str(),
                    status == ob::PlannerStatus::EXACT_SOLUTION ? "A path" : "No path",
                    getNumberOfEdgeEvaluations(), getNumberOfEdgeRewires(), milestoneCount());
    return status;
}

void GLS::clear()
{
    impl_->forget(bridge::Forget::Everything);
    Planner::clear();
}

void GLS::clearQuery()
{
    impl_->forget(bridge::Forget::Query);
}

void GLS::clearValidity()
{
    impl_->forget(bridge::Forget::Validity);
}

void GLS::setProblemDefinition(const ob::ProblemDefinitionPtr &pdef)
{
    impl_->forget(bridge::Forget::Problem);
    Planner::setProblemDefinition(pdef);
}

void GLS::getPlannerData(ob::PlannerData &data) const
{
    Planner::getPlannerData(data);
    const auto graph = callRust<ompl::Exception>([&] { return impl_->core->snapshot(); });
    // Goals are marked as they are added, and so in the rising order that OMPL takes for granted.
    for (const bridge::Vertex &vertex : graph.vertices)
    {
        const ob::State *state = stateAt(vertex.state);
        data.addVertex(ob::PlannerDataVertex(state));
        data.tagState(state, vertex.valid ? 1 : 0);
        if (vertex.start)
            data.markStartState(state);
        if (vertex.goal)
            data.markGoalState(state);
    }
    for (const bridge::Motion &motion : graph.motions)
        data.addEdge(data.vertexIndex(stateAt(motion.from)), data.vertexIndex(stateAt(motion.to)),
                     ob::PlannerDataEdge(), ob::Cost(motion.length));
}

std::vector<EvaluatedEdge> GLS::getEvaluatedEdges() const
{
    std::vector<EvaluatedEdge> edges;
    for (const auto &motion : callRust<ompl::Exception>([&] { return impl_->core->evaluated(); }))
        edges.push_back({stateAt(motion.from), stateAt(motion.to), motion.free});
    return edges;
}

void GLS::setRoadmap(const Roadmap &roadmap)
{
    std::vector<ob::ScopedState<>> states;
    std::vector<std::size_t> addresses;
    // A roadmap of another space gives only its reals.
    if (!roadmap.data_->whole.empty() && isAlike(*roadmap.data_->space, *si_->getStateSpace()))
    {
        states.reserve(roadmap.stateCount());
        for (std::size_t index = 0; index < roadmap.stateCount(); ++index)
            addresses.push_back(
                reinterpret_cast<std::size_t>(states.emplace_back(roadmap.getState(index)).get()));
    }
    callRust(
        [&] {
            impl_->core->set_roadmap(*roadmap.data_->core, {addresses.data(), addresses.size()});
        });
    impl_->query = {};
}

void GLS::setRoadmap(const ob::PlannerData &data)
{
    setRoadmap(Roadmap(data));
}

void GLS::setRoadmap(const std::string &file)
{
    callRust([&] { impl_->core->load_roadmap(file); });
    impl_->query = {};
}

Roadmap GLS::getRoadmap() const
{
    auto data = std::make_shared<Roadmap::Data>(
        si_->getStateSpace(), callRust<ompl::Exception>([&] { return impl_->core->roadmap(); }));
    if (!data->layout.isPlain())
    {
        const auto states = callRust<ompl::Exception>([&] { return impl_->core->states(); });
        for (std::size_t index = 0; index < data->core->state_count(); ++index)
            data->whole.try_emplace(index, data->space, stateAt(states[index]));
    }
    return Roadmap(std::move(data));
}

void GLS::saveRoadmap(const std::string &file) const
{
    getRoadmap().save(file);
}

void GLS::shareExperience()
{
    callRust<ompl::Exception>([&] { impl_->core->share_experience(); });
    impl_->query = {};
}

double GLS::getBestPathCost() const
{
    return impl_->counters->read().best_cost;
}

PlannerStatus GLS::getPlannerStatus() const
{
    return impl_->counters->read().has_path ? Solved : NotSolved;
}

std::size_t GLS::getNumberOfEdgeEvaluations() const
{
    return impl_->counters->read().evaluations;
}

std::size_t GLS::getNumberOfEdgeRewires() const
{
    return impl_->counters->read().rewires;
}

double GLS::getSearchTime() const
{
    return impl_->counters->read().search_time;
}

double GLS::getEvaluationTime() const
{
    return impl_->counters->read().evaluation_time;
}

std::size_t GLS::milestoneCount() const
{
    return impl_->counters->read().vertices;
}

std::size_t GLS::edgeCount() const
{
    return impl_->counters->read().edges;
}
} // namespace gls
