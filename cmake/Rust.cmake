# Builds the Rust crate once, as the archive gls_rust, with the C++ side of its bridges.
# The linker drops from each library what it does not call.

find_program(GLS_CARGO cargo HINTS $ENV{CARGO_HOME}/bin $ENV{HOME}/.cargo/bin)
if(NOT GLS_CARGO)
  message(FATAL_ERROR "gls needs Rust's cargo, which was not found. See https://rustup.rs.")
endif()
set(GLS_CARGO_PROFILE release CACHE STRING "The cargo profile of the Rust core")
set(GLS_CARGO_TARGET_DIR ${PROJECT_BINARY_DIR}/cargo CACHE PATH "Where cargo builds")
get_filename_component(cargo_target ${GLS_CARGO_TARGET_DIR} ABSOLUTE)

string(REGEX REPLACE "^dev$" debug profile_folder ${GLS_CARGO_PROFILE})
set(archive ${PROJECT_BINARY_DIR}/libgls_rust.a)
set(bridge_includes ${cargo_target}/cxxbridge)
set(bridge_sources ${cargo_target}/cxxbridge)

if(GLS_BUILD_PROGRAM)
  set(features cli)
elseif(GLS_BUILD_ROBOT)
  set(features bridge,load)
else()
  set(features bridge)
endif()

add_custom_target(gls_cargo
  COMMAND ${CMAKE_COMMAND} -E env CARGO_TARGET_DIR=${cargo_target}
          ${GLS_CARGO} rustc --locked --lib --crate-type staticlib --profile ${GLS_CARGO_PROFILE}
          --no-default-features --features ${features}
  COMMAND ${CMAKE_COMMAND} -E copy_if_different
          ${cargo_target}/${profile_folder}/libgls.a ${archive}
  BYPRODUCTS ${archive} ${bridge_sources}/${planner_bridge} ${bridge_sources}/${robot_bridge}
             ${bridge_sources}/${tool_bridge}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  USES_TERMINAL VERBATIM)

add_library(gls_rust STATIC IMPORTED)
set_target_properties(gls_rust PROPERTIES IMPORTED_LOCATION ${archive})
target_link_libraries(gls_rust INTERFACE Threads::Threads ${CMAKE_DL_LIBS} m)
add_dependencies(gls_rust gls_cargo)
