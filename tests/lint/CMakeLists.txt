target_sources(tools_test PRIVATE cases_test.cpp fix_test.cpp models_test.cpp usage_test.cpp)
target_compile_definitions(tools_test PRIVATE EBB_HAS_LINTER)
add_dependencies(tools_test ebb_lint)

ebb_add_test(lint_memory_test memory_test.cpp ${PROJECT_SOURCE_DIR}/tools/lint/memory/bits.cpp
             ${PROJECT_SOURCE_DIR}/tools/lint/memory/ranges.cpp)
target_include_directories(lint_memory_test PRIVATE ${PROJECT_SOURCE_DIR}/tools)
target_link_libraries(lint_memory_test PRIVATE ebb_compiler) # For LLVM's containers.

find_program(EBB_VALGRIND valgrind REQUIRED)
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/dsl-examples/*.ebb)
add_executable(check_payload_bytes check_payload_bytes.cpp)
target_compile_options(check_payload_bytes PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(check_payload_bytes PRIVATE ebb_test_support)
ebb_add_catalogue(check_payload_bytes ${examples} ${PROJECT_SOURCE_DIR}/dsl-examples/autoscaler/farm.ebb
                  ${PROJECT_SOURCE_DIR}/tests/models/language/padded_payloads.ebb)
add_test(NAME Lint.ValgrindFindsEveryPayloadByteSet
         COMMAND ${EBB_VALGRIND} --quiet --error-exitcode=1 $<TARGET_FILE:check_payload_bytes>)
set_tests_properties(Lint.ValgrindFindsEveryPayloadByteSet PROPERTIES TIMEOUT 300)
