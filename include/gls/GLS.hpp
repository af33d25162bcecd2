#ifndef GLS_GLS_HPP
#define GLS_GLS_HPP

#include <gls/export.hpp>

#include <ompl/base/Planner.h>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace gls
{
/// An edge that has been checked. The states belong to the planner and last until `clear()`.
struct EvaluatedEdge
{
    const ompl::base::State *from;
    const ompl::base::State *to;
    bool free;
};

/// Generalized Lazy Search. Every setting is also a string parameter in `params()`.
class GLS_EXPORT GLS : public ompl::base::Planner
{
public:
    explicit GLS(const ompl::base::SpaceInformationPtr &si);
    ~GLS() override;

    using Planner::solve;
    ompl::base::PlannerStatus solve(const ompl::base::PlannerTerminationCondition &ptc) override;
    void clear() override;
    void clearQuery() override;
    void clearValidity();
    void setProblemDefinition(const ompl::base::ProblemDefinitionPtr &pdef) override;
    void getPlannerData(ompl::base::PlannerData &data) const override;

    void setRoadmap(const std::string &file);
    void saveRoadmap(const std::string &file) const;

    double getBestPathCost() const;
    std::size_t getNumberOfEdgeEvaluations() const;
    std::size_t getNumberOfEdgeRewires() const;
    double getSearchTime() const;
    double getEvaluationTime() const;
    std::vector<EvaluatedEdge> getEvaluatedEdges() const;

private:
    class Impl;
    std::unique_ptr<Impl> impl_;
};
} // namespace gls

#endif
