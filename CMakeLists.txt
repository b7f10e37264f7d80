cmake_minimum_required(VERSION 3.25)
project(quesat VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "Planner and simulator for satellite-assisted quantum networks")

option(QUESAT_BUILD_TESTS "Build the tests and benchmarks" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

include(cmake/dependencies.cmake)

# Without fused multiply-add, every processor rounds alike. No floating-point trap is ever enabled, and saying so lets
# the compiler vectorise loops that compare.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-trapping-math
                    -fno-math-errno)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options(-Wno-restrict) # GCC 12 raises it falsely inside std::string
endif()

include(cmake/presets.cmake)
include(cmake/page.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cc)
set(library_sources ${sources})
list(FILTER library_sources EXCLUDE REGEX "\\.(test|perf)\\.cc$|/src/cli/")
set(cli_sources ${sources})
list(FILTER cli_sources INCLUDE REGEX "/src/cli/[a-z_]+\\.cc$")

add_library(quesat STATIC ${library_sources})
add_library(quesat::quesat ALIAS quesat)
target_include_directories(quesat PUBLIC include PRIVATE src ${PROJECT_BINARY_DIR}/generated)
target_compile_features(quesat PUBLIC cxx_std_20)
target_link_libraries(quesat PRIVATE ${QUESAT_DEPENDENCIES})
set_source_files_properties(src/core/version.cc PROPERTIES COMPILE_DEFINITIONS QUESAT_VERSION="${PROJECT_VERSION}")

add_executable(quesat_cli ${cli_sources})
set_target_properties(quesat_cli PROPERTIES OUTPUT_NAME quesat)
target_include_directories(quesat_cli PRIVATE src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(quesat_cli PRIVATE quesat fmt::fmt CLI11::CLI11)

if(QUESAT_BUILD_TESTS)
  include(cmake/tests.cmake)
endif()
