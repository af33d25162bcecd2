// Specs, parameters, and the host program's locale.

#include "support.hpp"

#include <clocale>
#include <locale>

namespace
{
std::map<std::string, std::string> valuesOf(const ob::Planner &planner)
{
    std::map<std::string, std::string> values;
    planner.params().getParams(values);
    return values;
}

/// All the text that a run reads and writes.
std::string transcript(const ScratchFile &file)
{
    World world;
    gls::Roadmap::halton(world.space, 1200).save(file.name());
    const Log log;
    world.set("roadmap", file.name());
    world.set("delta", "0.125");
    world.planner->setConnectionRadius(0.0625);
    EXPECT_FALSE(world.planner->params().setParam("delta", "0,5"));
    EXPECT_TRUE(world.solves());

    std::string text = file.read() + log.text;
    for (const auto &[name, value] : valuesOf(*world.planner))
        text += value + '\n';
    for (const auto &[name, read] : world.planner->getPlannerProgressProperties())
    {
        EXPECT_EQ(read().find(','), std::string::npos) << name;
        if (name.find("time") == std::string::npos)
            text += read() + '\n';
    }
    return text;
}
} // namespace

TEST(Specs, AreDeclared)
{
    const World world;
    const ob::PlannerSpecs &specs = world.planner->getSpecs();
    EXPECT_EQ(specs.recognizedGoal, ob::GOAL_ANY);
    EXPECT_TRUE(specs.optimizingPaths && specs.directed && specs.canReportIntermediateSolutions);
    EXPECT_TRUE(specs.approximateSolutions);
    EXPECT_FALSE(specs.multithreaded);
}

TEST(Parameters, EachTakesItsOwnValueAtAnyTime)
{
    World world;
    world.planner = std::make_shared<gls::GLS>(world.si);
    const auto defaults = valuesOf(*world.planner);
    const auto setAll = [&]
    {
        for (auto entry = defaults.rbegin(); entry != defaults.rend(); ++entry)
            world.set(entry->first, entry->second);
        EXPECT_TRUE(world.planner->params().setParams(defaults));
        EXPECT_EQ(valuesOf(*world.planner), defaults);
    };
    setAll();
    world.planner->setup();
    setAll();
    world.planner->setProblemDefinition(world.problem);
    EXPECT_TRUE(world.solves());
    setAll();
    EXPECT_TRUE(world.solves());
}

TEST(Parameters, ARejectedValueChangesNothing)
{
    const World world;
    const auto defaults = valuesOf(*world.planner);
    for (const auto &[name, value] : defaults)
        for (const char *bad : {"abc", "-1", "nan", "1,5", "\xff"})
            EXPECT_FALSE(world.planner->params().setParam(name, bad)) << name << " = " << bad;
    for (const char *bad : {"10.7", "99999999999999999999999"})
        EXPECT_FALSE(world.planner->params().setParam("depth", bad)) << bad;
    EXPECT_THROW(world.planner->setRange(-1.0), std::invalid_argument);
    EXPECT_THROW(world.planner->setConnectionRadius(NAN), std::invalid_argument);
    EXPECT_EQ(valuesOf(*world.planner), defaults);
}

TEST(Parameters, AvoidTheKeysOfMoveIt)
{
    const World world;
    for (const char *key : {"name", "type", "interpolate", "simplify_solutions", "hybridize",
                            "optimization_objective", "termination_condition"})
        EXPECT_FALSE(world.planner->params().hasParam(key)) << key;
}

TEST(Parameters, SettersKeepEveryDigitAndSurviveClear)
{
    const World world;
    world.planner->setConnectionRadius(1.0 / 3);
    world.planner->setRange(1e-7 / 3);
    world.planner->setMaxNearestNeighbors(9);
    world.planner->clear();
    EXPECT_EQ(world.planner->getConnectionRadius(), 1.0 / 3);
    EXPECT_EQ(world.planner->getRange(), 1e-7 / 3);
    EXPECT_EQ(valuesOf(*world.planner)["max_nearest_neighbors"], "9");
}

TEST(Parameters, AFarTooSmallRangeTimesOutAndSaysWhy)
{
    World world({wallWithGap}, unitCube(7));
    world.set("range", "1e-7");
    const Log log;
    EXPECT_EQ(world.solve(afterPolls(3000)), Status::TIMEOUT);
    EXPECT_TRUE(mentions(log.text, "range"));
    ob::PlannerData data(world.si);
    world.planner->getPlannerData(data);
    EXPECT_GT(data.numVertices(), 2);
    world.set("range", "0");
    EXPECT_TRUE(world.solves());
}

TEST(Parameters, AnUnsolvableProblemStopsGrowingAtMaxVertices)
{
    World world({fullWall});
    world.set("max_vertices", "200");
    const Log log;
    expectAtOnce(world, Status::ABORT);
    EXPECT_TRUE(mentions(log.text, "max_vertices"));
    EXPECT_LT(world.planner->milestoneCount(), 250);
}

TEST(Locale, ADecimalCommaChangesNoFileOrLog)
{
    const ScratchFile file;
    const std::string plain = transcript(file);
    ASSERT_NE(std::setlocale(LC_ALL, "de_DE.UTF-8"), nullptr) << "run this through ctest";
    ASSERT_EQ(std::to_string(0.5), "0,500000");
    struct Comma : std::numpunct<char>
    {
        char do_decimal_point() const override { return ','; }
        char do_thousands_sep() const override { return '.'; }
        std::string do_grouping() const override { return "\3"; }
    };
    std::locale::global(std::locale(std::locale::classic(), new Comma));
    const std::string german = transcript(file);
    std::locale::global(std::locale::classic());
    EXPECT_TRUE(german == plain);
}
