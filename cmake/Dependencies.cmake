# Finds OMPL and, for the program, Assimp and FCL.

file(STRINGS ${CMAKE_CURRENT_LIST_DIR}/debian-packages.txt gls_packages)
list(JOIN gls_packages " " gls_packages)

macro(gls_require package)
  find_package(${package} QUIET)
  if(NOT ${package}_FOUND)
    message(FATAL_ERROR "gls needs ${package}, which was not found. On Debian or Ubuntu:\n"
                        "  sudo apt-get install ${gls_packages}\n"
                        "If it is installed elsewhere, add its prefix to CMAKE_PREFIX_PATH.")
  endif()
endmacro()

find_package(Threads REQUIRED)
gls_require(ompl) # With no version: OMPL matches by major version, so 1.5 would reject 2.0.
message(STATUS "gls: OMPL ${ompl_VERSION} in ${ompl_DIR}")
include(${CMAKE_CURRENT_LIST_DIR}/glsOmpl.cmake)
if(GLS_BUILD_PROGRAM)
  gls_require(assimp)
  gls_require(fcl)
endif()

# Sets `result` to the library files and names that linking to the other arguments brings in.
function(gls_libraries_of result)
  set(found)
  foreach(item IN LISTS ARGN)
    string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" item "${item}")
    if(TARGET "${item}")
      get_target_property(type ${item} TYPE)
      if(NOT type STREQUAL "INTERFACE_LIBRARY")
        get_target_property(file ${item} LOCATION)
        list(APPEND found ${file})
      endif()
      get_target_property(needs ${item} INTERFACE_LINK_LIBRARIES)
      if(needs)
        gls_libraries_of(needs ${needs})
        list(APPEND found ${needs})
      endif()
    elseif(item MATCHES "^(-l)?([^-$].*)$")
      list(APPEND found ${CMAKE_MATCH_2})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES found)
  set(${result} ${found} PARENT_SCOPE)
endfunction()
