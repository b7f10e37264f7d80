cmake_minimum_required(VERSION 3.25)
project(quesat VERSION 0.3.0 LANGUAGES CXX DESCRIPTION "Planner and simulator for satellite-assisted quantum networks")

option(QUESAT_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(QUESAT_LINK_FUZZER "With the tests, link the fuzz target; needs Clang" OFF)
option(QUESAT_PLAIN_THREADS "Use plain threads in place of oneTBB, for ThreadSanitizer" OFF)
option(QUESAT_BUILD_PYTHON "Build the Python package into the build folder" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # With paths relative to the source, a build for pip shares the cache of this one.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
                                  CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
endif()

include(cmake/dependencies.cmake)

# Without fused multiply-add, every processor rounds alike. No floating-point trap is ever enabled, and saying so lets
# the compiler vectorise loops that compare.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-trapping-math
                    -fno-math-errno -fno-semantic-interposition)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wno-restrict) # GCC 12 raises it falsely inside std::string
endif()

include(cmake/units.cmake)
include(cmake/presets.cmake)
include(cmake/page.cmake)
include(cmake/model_digest.cmake)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cc)
list(FILTER library_sources EXCLUDE REGEX "\\.(test|perf|fuzz|race)\\.cc$|/src/cli/[a-z_]+\\.cc$")
if(QUESAT_PLAIN_THREADS)
  list(TRANSFORM library_sources REPLACE "/core/parallel\\.cc$" "/core/parallel.race.cc")
endif()
file(GLOB command_sources CONFIGURE_DEPENDS src/cli/*.cc)
list(FILTER command_sources EXCLUDE REGEX "/main\\.cc$")

# Nearly every file reads these, which would take most of its time.
set(common_headers <algorithm> <chrono> <cmath> <deque> <filesystem> <functional> <map> <memory> <numeric> <optional>
                   <set> <span> <string> <variant> <vector> <fmt/format.h>)

# The program, the tests and the Python module reach past the public headers, so they link this archive.
units_by_folder(library_units "" ${library_sources})
add_library(quesat_core STATIC ${library_units} ${model_digest})
target_include_directories(quesat_core PUBLIC include src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(quesat_core PUBLIC fmt::fmt PRIVATE ${QUESAT_DEPENDENCIES})
target_precompile_headers(quesat_core PRIVATE ${common_headers})
target_compile_definitions(quesat_core PRIVATE QUESAT_VERSION="${PROJECT_VERSION}")

units_by_folder(command_units "" ${command_sources})
add_library(quesat_commands STATIC ${command_units})
target_link_libraries(quesat_commands PUBLIC quesat_core PRIVATE CLI11::CLI11)

if(SKBUILD OR QUESAT_BUILD_PYTHON)
  include(cmake/python.cmake)
endif()
if(NOT SKBUILD)
  add_executable(quesat_cli src/cli/main.cc)
  set_target_properties(quesat_cli PROPERTIES OUTPUT_NAME quesat)
  target_link_libraries(quesat_cli PRIVATE quesat_commands)
  include(cmake/install.cmake)
endif()
if(QUESAT_BUILD_TESTS)
  include(cmake/tests.cmake)
endif()
