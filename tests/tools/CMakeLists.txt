find_program(EBB_CLANG NAMES clang++-19 clang++ REQUIRED)

ebb_add_test(tools_test command_test.cpp docs_test.cpp embedding_test.cpp examples_test.cpp fmt_test.cpp
             input_test.cpp modules_test.cpp program_test.cpp races_test.cpp workspace.cpp)
target_compile_definitions(tools_test PRIVATE EBB_BINARY_DIR="${PROJECT_BINARY_DIR}" EBB_CLANG="${EBB_CLANG}")
target_link_libraries(tools_test PRIVATE ebb_compiler) # For LLVM's JSON reader.
add_dependencies(tools_test ebb_tool)

# The tests build the example from outside. This gives the linter its flags and its header.
ebb_add_model(farm_model ${PROJECT_SOURCE_DIR}/dsl-examples/autoscaler/farm.ebb)
add_executable(autoscaler ${PROJECT_SOURCE_DIR}/dsl-examples/autoscaler/autoscaler.cpp)
target_link_libraries(autoscaler PRIVATE farm_model)

# Only that it runs and that the digests agree: no test asserts a time.
add_test(NAME Bench.RunsItsWorkloads
         COMMAND python3 ${PROJECT_SOURCE_DIR}/tools/bench/main.py engines protocols cliffs ties saving accuracy peers --rounds 1 --scale 0.01
                 --peer "idle=true {model} {entities}" --chart chart.svg --build ${PROJECT_BINARY_DIR})
set_tests_properties(Bench.RunsItsWorkloads PROPERTIES COST 100
                     ENVIRONMENT "EBB_CACHE_DIR=${PROJECT_BINARY_DIR}/tests/cache;CXXFLAGS=-Og")

add_test(NAME Editor.GrammarFollowsTheLanguage COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/grammar_test.py)

add_test(NAME Studies.ExploreOrderAndPages
         COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/studies_test.py $<TARGET_FILE:ebb::ebb>)
set_tests_properties(Studies.ExploreOrderAndPages PROPERTIES COST 50 TIMEOUT 300
                     ENVIRONMENT EBB_CACHE_DIR=${PROJECT_BINARY_DIR}/tests/cache)
