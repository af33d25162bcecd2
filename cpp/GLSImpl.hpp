#ifndef GLS_CPP_GLS_IMPL_HPP
#define GLS_CPP_GLS_IMPL_HPP

#include "OmplQuery.hpp"
#include "OmplSpace.hpp"
#include "UserHooks.hpp"

#include <gls/GLS.hpp>

#include <memory>
#include <optional>
#include <string>

namespace gls
{
class __attribute__((visibility("hidden"))) GLS::Impl
{
public:
    explicit Impl(const ompl::base::SpaceInformationPtr &si) : space(si) {}

    void declareParameters(GLS &planner);
    void set(const std::string &name, const std::string &value);
    std::string get(const std::string &name) const;
    void install(bridge::Hook hook) const;
    void installPriors() const;
    bridge::Status solve(OmplQuery &problem);
    void forget(bridge::Forget what);

    /// Forgets what no longer holds. OMPL does not tell a planner of every change.
    void noticeChanges(const ompl::base::ProblemDefinition &problem);

    // The space comes first, because the others hold its states.
    OmplSpace space;
    QueryRecord query;
    std::shared_ptr<UserHooks> hooks = std::make_shared<UserHooks>(space);
    rust::Box<bridge::Planner> core = bridge::new_planner(space);
    rust::Box<bridge::Counters> counters = core->counters();

private:
    /// The objects that the verdicts and the costs rest on. Rust watches the numbers.
    struct Basis
    {
        std::weak_ptr<ompl::base::StateValidityChecker> checker;
        std::weak_ptr<ompl::base::MotionValidator> validator;
        std::weak_ptr<ompl::base::OptimizationObjective> objective;
    };
    std::optional<Basis> basis_;
};
} // namespace gls

#endif
