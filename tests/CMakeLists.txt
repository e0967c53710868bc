find_package(GTest REQUIRED)
include(GoogleTest)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

# With sanitizers, optimising a test or a model takes longer than it saves. The runtime's library is still optimised.
add_compile_options($<$<CONFIG:Sanitize>:-O0>)

add_library(ebb_test_support STATIC support/files.cpp support/outcome.cpp support/seeded_ranks.cpp)
target_compile_options(ebb_test_support PRIVATE $<$<CONFIG:Release>:-O1>)
target_include_directories(ebb_test_support PUBLIC . ${PROJECT_SOURCE_DIR}/runtime/src)
target_compile_definitions(ebb_test_support PUBLIC EBB_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(ebb_test_support PUBLIC ebb_runtime GTest::gmock GTest::gtest_main)

function(ebb_add_test target)
  add_executable(${target} ${ARGN})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
  target_link_libraries(${target} PRIVATE ebb_test_support)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)
endfunction()

ebb_add_model(model_headers models/language/no_entities.ebb) # A model, so that its flags are those of the others.
target_compile_options(model_headers PRIVATE $<$<CONFIG:Release>:-O1>)
target_precompile_headers(model_headers PRIVATE <ebb/simulation.hpp> <ebb/detail/model/describe.hpp>)

# A model that is built for quick compiling.
function(ebb_add_test_model target source)
  ebb_add_model(${target} ${source})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  target_precompile_headers(${target} REUSE_FROM model_headers)
endfunction()

# Ninja and CTest start jobs in this order. Long ones come early, so that no core is left idle at the end.
add_subdirectory(runtime)
add_subdirectory(models)
add_subdirectory(digests)
if(EBB_PREBUILT)
  return()
endif()

add_subdirectory(examples)
add_subdirectory(stdlib)
add_subdirectory(tools)
add_subdirectory(mpi)
add_subdirectory(random)
add_subdirectory(compiler)
if(TARGET ebb_lint)
  add_subdirectory(lint)
endif()
add_subdirectory(fuzz)
