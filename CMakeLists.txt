cmake_minimum_required(VERSION 3.25)

file(STRINGS runtime/include/ebb/version.hpp version_line REGEX " version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(ebb VERSION ${version} LANGUAGES C CXX) # LLVM's package needs C to probe the system.

option(EBB_BUILD_TESTS "Build Ebb's tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(EBB_BUILD_LINTER "Build ebb-lint, if Clang is found" ${PROJECT_IS_TOP_LEVEL})
option(EBB_INSTALL "Install Ebb with the project" ${PROJECT_IS_TOP_LEVEL})
option(EBB_WARNINGS_AS_ERRORS "Treat warnings in Ebb's own code as errors" ${PROJECT_IS_TOP_LEVEL})
set(EBB_PREBUILT "" CACHE FILEPATH "An ebb to compile models with, so that only the runtime and its tests are built")

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion $<$<BOOL:${EBB_WARNINGS_AS_ERRORS}>:-Werror>)
add_compile_options(-fno-fast-math -ffp-contract=off) # As for a model, whatever the flags of a project that includes this.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # GCC 12 raises it falsely on `"text" + std::string`.
endif()

# With CMAKE_UNITY_BUILD, each target is one translation unit, which reads its headers once. clang-tidy always reads a
# target that way, so private names must differ throughout a target.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# The build folder has the layout of an installation, so `ebb` finds the runtime beside itself in either.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/runtime/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)

find_package(Threads REQUIRED)
if(NOT TARGET fmt::fmt)
  find_package(fmt 9 REQUIRED)
endif()
if(NOT TARGET CLI11::CLI11)
  find_package(CLI11 2 REQUIRED)
endif()

add_subdirectory(runtime)
if(EBB_PREBUILT)
  add_executable(ebb::ebb IMPORTED GLOBAL)
  set_target_properties(ebb::ebb PROPERTIES IMPORTED_LOCATION ${EBB_PREBUILT})
else()
  add_subdirectory(compiler)
  add_subdirectory(tools)
endif()
include(cmake/EbbAddModel.cmake)
if(EBB_INSTALL AND TARGET ebb_tool)
  include(cmake/EbbInstall.cmake)
endif()

if(EBB_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(NOT EBB_PREBUILT)
    add_subdirectory(benchmarks)
  endif()
endif()
