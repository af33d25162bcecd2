#include "support.hpp"

#include <ompl/util/RandomNumbers.h>

// `--gtest_random_seed=N` tries the tests on other samples.
int main(int argc, char **argv)
{
    testing::InitGoogleTest(&argc, argv);
    ompl::RNG::setSeed(std::max(1, GTEST_FLAG_GET(random_seed)));
    ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
    return RUN_ALL_TESTS();
}
