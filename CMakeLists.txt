cmake_minimum_required(VERSION 3.22)
project(gtac VERSION 0.1.0 LANGUAGES CXX
  DESCRIPTION "A toolchain and model checker for timed automata")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

option(GTAC_TESTS "Build the tests" ON)

include(tools/cmake/Dependencies.cmake)
include(tools/cmake/Targets.cmake)

add_subdirectory(grammar)
add_subdirectory(lib)
add_subdirectory(tools/gtac)
if(GTAC_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
