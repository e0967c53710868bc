find_path(EBB_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

file(GLOB_RECURSE runtime_sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS src/program/*.cpp)
list(REMOVE_ITEM runtime_sources ${program_sources})
if(EBB_PREBUILT_ENGINES) # For tests that build Ebb again.
  list(FILTER runtime_sources INCLUDE REGEX "/src/(language|results|values)/[^/]*$")
endif()

add_library(ebb_runtime STATIC ${runtime_sources})
add_library(ebb::runtime ALIAS ebb_runtime)
target_include_directories(ebb_runtime PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>
                           PRIVATE src ${EBB_XXHASH_INCLUDE_DIR})
target_compile_features(ebb_runtime PUBLIC cxx_std_20)
target_link_libraries(ebb_runtime PUBLIC ${EBB_PREBUILT_ENGINES} fmt::fmt Threads::Threads)
if(CMAKE_BUILD_TYPE STREQUAL Release)
  # What is inlined, and so how fast a model runs, must not depend on how Ebb was built.
  set_target_properties(ebb_runtime PROPERTIES UNITY_BUILD OFF)
endif()

add_library(ebb_program STATIC ${program_sources})
add_library(ebb::program ALIAS ebb_program)
target_include_directories(ebb_program PRIVATE src)
target_link_libraries(ebb_program PUBLIC ebb_runtime PRIVATE CLI11::CLI11)

set_target_properties(ebb_runtime ebb_program PROPERTIES POSITION_INDEPENDENT_CODE ON INTERPROCEDURAL_OPTIMIZATION OFF)
