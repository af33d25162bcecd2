# Builds libgls, libgls_robot and the gls program. Either tool can drive: CMake runs cargo, or cargo's build.rs
# runs CMake with GLS_BRIDGES_FROM_CARGO set and takes only the C++ from it.
cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(gls VERSION ${version} LANGUAGES C CXX
        DESCRIPTION "Generalized Lazy Search, a motion planner for OMPL")

option(GLS_BUILD_PROGRAM "Build the gls program, which needs Assimp and FCL" ${PROJECT_IS_TOP_LEVEL})
option(GLS_BUILD_ROBOT "Build gls::robot, which checks robots that it reads from files" ON)
option(GLS_BUILD_TESTS "Build the C++ tests and benchmarks, which need GoogleTest" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
add_compile_options(-Wall -Wextra)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

# The sources that cxx generates from the bridges.
set(planner_bridge gls/src/bridge/ffi.rs.cc)
set(robot_bridge gls/src/bridge/robot/ffi.rs.cc)
set(tool_bridge gls/src/ompl/ffi.rs.cc)
if(GLS_BRIDGES_FROM_CARGO)
  set(bridge_includes ${GLS_BRIDGES_FROM_CARGO}/include)
  set(bridge_sources ${GLS_BRIDGES_FROM_CARGO}/sources)
  add_custom_target(gls_cargo)
else()
  include(cmake/Rust.cmake)
endif()

# Compiles the sources in `folder`, and their bridge, once for every binary that needs them.
function(gls_add_objects name folder bridge)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${name} OBJECT ${sources} ${bridge_sources}/${bridge})
  set_source_files_properties(${bridge_sources}/${bridge} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(${name} PRIVATE cpp include)
  target_include_directories(${name} SYSTEM PRIVATE ${bridge_includes})
  target_link_libraries(${name} PRIVATE gls::ompl)
  add_dependencies(${name} gls_cargo)
  # One translation unit, because OMPL's headers take far longer to compile than these files do.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

gls_add_objects(gls_planner cpp ${planner_bridge})
if(GLS_BUILD_PROGRAM)
  set(tool_libraries gls::ompl assimp::assimp fcl)
  gls_add_objects(gls_tool cpp/tool ${tool_bridge})
  target_link_libraries(gls_tool PRIVATE ${tool_libraries})
endif()

if(GLS_BRIDGES_FROM_CARGO)
  add_library(gls_native STATIC $<TARGET_OBJECTS:gls_planner> $<TARGET_OBJECTS:gls_tool>)
  gls_libraries_of(libraries ${tool_libraries})
  list(JOIN libraries "\n" libraries)
  file(WRITE ${PROJECT_BINARY_DIR}/libraries.txt "${libraries}\n")
  return()
endif()

# A shared library of these objects, and of the Rust that they call.
function(gls_add_library name alias objects)
  add_library(${name} SHARED $<TARGET_OBJECTS:${objects}>)
  add_library(gls::${alias} ALIAS ${name})
  set_target_properties(${name} PROPERTIES EXPORT_NAME ${alias}
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  target_compile_features(${name} PUBLIC cxx_std_17)
  target_include_directories(${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${name} PUBLIC gls::ompl PRIVATE gls_rust)
  # Rust's symbols stay hidden: two Rust archives in one program can collide.
  target_link_options(${name} PRIVATE LINKER:--exclude-libs,ALL,--gc-sections,--as-needed)
endfunction()

gls_add_library(gls gls gls_planner)
if(GLS_BUILD_ROBOT)
  gls_add_objects(gls_robot_objects cpp/robot ${robot_bridge})
  gls_add_library(gls_robot robot gls_robot_objects)
endif()

if(GLS_BUILD_PROGRAM)
  add_executable(gls_program cpp/program/main.cpp
                 $<TARGET_OBJECTS:gls_planner> $<TARGET_OBJECTS:gls_tool>)
  set_target_properties(gls_program PROPERTIES OUTPUT_NAME gls)
  target_link_libraries(gls_program PRIVATE gls_rust ${tool_libraries})
  target_link_options(gls_program PRIVATE LINKER:--gc-sections,--as-needed)
endif()

include(cmake/Install.cmake)

if(GLS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests/cpp)
endif()
