# Each test builds the pinned models and the runtime's arithmetic afresh, with one compiler at one level, and runs
# `check_digests`. The engines only move what those compute, so they come from the main build.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/dsl-examples/*.ebb)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_FLAGS MATCHES -O0)
  set(examples "") # tests/tools/examples_test.cpp builds them that way, and checks their digests.
endif()
add_executable(check_digests check_digests.cpp)
target_include_directories(check_digests PRIVATE .. ${PROJECT_SOURCE_DIR}/runtime/src)
ebb_add_catalogue(check_digests ${examples} ${PROJECT_SOURCE_DIR}/tests/models/language/floats.ebb)

function(add_digest_test name compiler flags)
  add_test(NAME Digests.${name}
           COMMAND ${CMAKE_CTEST_COMMAND} --build-and-test ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/${name}
                   --build-generator ${CMAKE_GENERATOR} --build-noclean --build-target check_digests
                   --build-options -DEBB_PREBUILT=$<TARGET_FILE:ebb::ebb> -DCMAKE_BUILD_TYPE=None -DCMAKE_UNITY_BUILD=ON
                                   -DEBB_PREBUILT_ENGINES=$<TARGET_FILE:ebb_runtime> -DCMAKE_CXX_COMPILER=${compiler} "-DCMAKE_CXX_FLAGS=${flags}"
                   --test-command tests/check_digests)
  set_tests_properties(Digests.${name} PROPERTIES ENVIRONMENT CMAKE_BUILD_PARALLEL_LEVEL=1 COST 100 TIMEOUT 900)
endfunction()

if(NOT EBB_PREBUILT)
  find_program(EBB_GCC NAMES g++ REQUIRED)
  find_program(EBB_CLANG NAMES clang++-19 clang++ REQUIRED)
  add_digest_test(GccO0 ${EBB_GCC} "-O0 -w")
  add_digest_test(GccO3Native ${EBB_GCC} "-O3 -march=native") # Some warnings come only at this level.
  add_digest_test(ClangO0 ${EBB_CLANG} "-O0 -w")
  add_digest_test(ClangO3Native ${EBB_CLANG} "-O3 -march=native -w")
endif()
