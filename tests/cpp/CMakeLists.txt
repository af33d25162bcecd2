find_package(GTest REQUIRED)
include(GoogleTest)

# Every C++ sample in the manual becomes the body of a function, to be compiled with the tests.
file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${pages})
set(samples "")
foreach(page IN LISTS pages)
  file(READ ${page} text)
  while(text MATCHES "```cpp\n([^`]*)```(.*)")
    set(text "${CMAKE_MATCH_2}")
    string(REGEX REPLACE "#include[^\n]*" "" sample "${CMAKE_MATCH_1}")
    string(APPEND samples "{ // ${page}\n${sample}}\n")
  endwhile()
endforeach()
file(CONFIGURE OUTPUT manual_samples.inc CONTENT "@samples@" @ONLY)

add_custom_command(OUTPUT locales/de_DE.UTF-8/LC_NUMERIC
  COMMAND ${CMAKE_COMMAND} -E make_directory locales
  COMMAND localedef --inputfile de_DE --charmap UTF-8 locales/de_DE.UTF-8)

# Each binary is one translation unit, because OMPL's headers take most of the time to compile.
function(gls_add_tests label)
  add_executable(tests_${label} ${ARGN})
  set_target_properties(tests_${label} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(tests_${label} SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(tests_${label} PRIVATE gls::gls GTest::gtest)
  gtest_discover_tests(tests_${label} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES LABELS ${label} TIMEOUT 300
                       ENVIRONMENT LOCPATH=${CMAKE_CURRENT_BINARY_DIR}/locales)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
gls_add_tests(address ${sources} locales/de_DE.UTF-8/LC_NUMERIC)
target_link_libraries(tests_address PRIVATE gls::robot)
target_compile_definitions(tests_address PRIVATE GLS_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")
gls_add_tests(thread main.cpp threads.cpp)

foreach(source benches/fixed_roadmap.cpp examples/cpp/around_a_wall.cpp examples/cpp/piano_movers.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${PROJECT_SOURCE_DIR}/${source})
  target_link_libraries(${name} PRIVATE gls::gls)
endforeach()
target_link_libraries(piano_movers PRIVATE gls::robot)
add_dependencies(tests_address around_a_wall piano_movers)
add_test(NAME example COMMAND around_a_wall)
add_test(NAME piano COMMAND piano_movers piano.obj apartment.obj
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/examples/piano)
set_tests_properties(example piano PROPERTIES LABELS address)
