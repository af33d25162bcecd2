// The planners that the program knows by keyword.

#include <gls/GLS.hpp>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/AnytimePathShortening.h>
#include <ompl/geometric/planners/cforest/CForest.h>
#include <ompl/geometric/planners/est/BiEST.h>
#include <ompl/geometric/planners/est/EST.h>
#include <ompl/geometric/planners/est/ProjEST.h>
#include <ompl/geometric/planners/fmt/BFMT.h>
#include <ompl/geometric/planners/fmt/FMT.h>
#include <ompl/geometric/planners/informedtrees/ABITstar.h>
#include <ompl/geometric/planners/informedtrees/AITstar.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>
#include <ompl/geometric/planners/kpiece/BKPIECE1.h>
#include <ompl/geometric/planners/kpiece/KPIECE1.h>
#include <ompl/geometric/planners/kpiece/LBKPIECE1.h>
#include <ompl/geometric/planners/pdst/PDST.h>
#include <ompl/geometric/planners/prm/LazyPRM.h>
#include <ompl/geometric/planners/prm/LazyPRMstar.h>
#include <ompl/geometric/planners/prm/PRM.h>
#include <ompl/geometric/planners/prm/PRMstar.h>
#include <ompl/geometric/planners/prm/SPARS.h>
#include <ompl/geometric/planners/prm/SPARStwo.h>
#include <ompl/geometric/planners/rrt/BiTRRT.h>
#include <ompl/geometric/planners/rrt/InformedRRTstar.h>
#include <ompl/geometric/planners/rrt/LBTRRT.h>
#include <ompl/geometric/planners/rrt/LazyLBTRRT.h>
#include <ompl/geometric/planners/rrt/LazyRRT.h>
#include <ompl/geometric/planners/rrt/RRT.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTXstatic.h>
#include <ompl/geometric/planners/rrt/RRTsharp.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>
#include <ompl/geometric/planners/rrt/SORRTstar.h>
#include <ompl/geometric/planners/rrt/TRRT.h>
#include <ompl/geometric/planners/sbl/SBL.h>
#include <ompl/geometric/planners/sst/SST.h>
#include <ompl/geometric/planners/stride/STRIDE.h>

#if __has_include(<ompl/geometric/planners/informedtrees/EITstar.h>)
#include <ompl/geometric/planners/informedtrees/EITstar.h>
#define GLS_HAVE_EITSTAR
#endif
#if __has_include(<ompl/geometric/planners/informedtrees/EIRMstar.h>)
#include <ompl/geometric/planners/informedtrees/EIRMstar.h>
#define GLS_HAVE_EIRMSTAR
#endif
#if __has_include(<ompl/geometric/planners/lazyinformedtrees/BLITstar.h>)
#include <ompl/geometric/planners/lazyinformedtrees/BLITstar.h>
#define GLS_HAVE_BLITSTAR
#endif
#if __has_include(<ompl/geometric/planners/rlrt/BiRLRT.h>)
#include <ompl/geometric/planners/rlrt/BiRLRT.h>
#include <ompl/geometric/planners/rlrt/RLRT.h>
#define GLS_HAVE_RLRT
#endif
#if __has_include(<ompl/geometric/planners/rrt/AORRTC.h>)
#include <ompl/geometric/planners/rrt/AORRTC.h>
#define GLS_HAVE_AORRTC
#endif

#include <map>
#include <string>

#include "gls/src/ompl/ffi.rs.h"

namespace ob = ompl::base;
namespace og = ompl::geometric;

namespace gls::tool
{
namespace
{
using Allocator = ob::Planner *(*)(const ob::SpaceInformationPtr &);

template <typename Kind>
ob::Planner *allocate(const ob::SpaceInformationPtr &si)
{
    return std::make_unique<Kind>(si).release();
}

#ifdef GLS_HAVE_AORRTC
/// OMPL's AORRTC crashes if it is destroyed before setup() has made its inner planner.
class Aorrtc : public og::AORRTC
{
public:
    explicit Aorrtc(const ob::SpaceInformationPtr &si) : AORRTC(si)
    {
        aox_planner = std::make_shared<og::AOXRRTConnect>(si);
    }
};
#endif

const std::map<std::string, Allocator> &allocators()
{
    static const std::map<std::string, Allocator> table{
        {"abitstar", allocate<og::ABITstar>},
        {"aitstar", allocate<og::AITstar>},
        {"anytimepathshortening", allocate<og::AnytimePathShortening>},
#ifdef GLS_HAVE_AORRTC
        {"aorrtc", allocate<Aorrtc>},
#endif
        {"bfmt", allocate<og::BFMT>},
        {"biest", allocate<og::BiEST>},
#ifdef GLS_HAVE_RLRT
        {"birlrt", allocate<og::BiRLRT>},
        {"rlrt", allocate<og::RLRT>},
#endif
        {"bitrrt", allocate<og::BiTRRT>},
        {"bitstar", allocate<og::BITstar>},
        {"bkpiece", allocate<og::BKPIECE1>},
#ifdef GLS_HAVE_BLITSTAR
        {"blitstar", allocate<og::BLITstar>},
#endif
        {"cforest", allocate<og::CForest>},
#ifdef GLS_HAVE_EIRMSTAR
        {"eirmstar", allocate<og::EIRMstar>},
#endif
#ifdef GLS_HAVE_EITSTAR
        {"eitstar", allocate<og::EITstar>},
#endif
        {"est", allocate<og::EST>},
        {"fmt", allocate<og::FMT>},
        {"gls", allocate<GLS>},
        {"informedrrtstar", allocate<og::InformedRRTstar>},
        {"kpiece", allocate<og::KPIECE1>},
        {"lazylbtrrt", allocate<og::LazyLBTRRT>},
        {"lazyprm", allocate<og::LazyPRM>},
        {"lazyprmstar", allocate<og::LazyPRMstar>},
        {"lazyrrt", allocate<og::LazyRRT>},
        {"lbkpiece", allocate<og::LBKPIECE1>},
        {"lbtrrt", allocate<og::LBTRRT>},
        {"pdst", allocate<og::PDST>},
        {"prm", allocate<og::PRM>},
        {"prmstar", allocate<og::PRMstar>},
        {"projest", allocate<og::ProjEST>},
        {"rrt", allocate<og::RRT>},
        {"rrtconnect", allocate<og::RRTConnect>},
        {"rrtsharp", allocate<og::RRTsharp>},
        {"rrtstar", allocate<og::RRTstar>},
        {"rrtxstatic", allocate<og::RRTXstatic>},
        {"sbl", allocate<og::SBL>},
        {"sorrtstar", allocate<og::SORRTstar>},
        {"spars", allocate<og::SPARS>},
        {"spars2", allocate<og::SPARStwo>},
        {"sst", allocate<og::SST>},
        {"stride", allocate<og::STRIDE>},
        {"trrt", allocate<og::TRRT>},
    };
    return table;
}
} // namespace

rust::Vec<rust::String> plannerKeywords()
{
    rust::Vec<rust::String> keywords;
    for (const auto &entry : allocators())
        keywords.emplace_back(entry.first);
    return keywords;
}

std::unique_ptr<Planner> makePlanner(const Problem &problem, rust::Str keyword)
{
    const Allocator allocator = allocators().at(std::string(keyword));
    return std::make_unique<Planner>(
        problem, ob::PlannerPtr(allocator(problem.setup().getSpaceInformation())));
}
} // namespace gls::tool
