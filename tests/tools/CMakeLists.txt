find_program(EBB_CLANG NAMES clang++-19 clang++ REQUIRED)

# The runtime's headers are a third of an unoptimised `ebb build`, and the tests run dozens. So they are precompiled with
# its flags, at the two levels in use. A compiler that cannot use either reads the text.
set(prelude ${PROJECT_BINARY_DIR}/tests/prelude.hpp)
file(CONFIGURE OUTPUT ${prelude} CONTENT "#include <ebb/simulation.hpp>\n#include <ebb/detail/model/describe.hpp>\n")
file(MAKE_DIRECTORY ${prelude}.gch)
foreach(level O0 Og)
  add_custom_command(OUTPUT ${prelude}.gch/${level} DEPFILE ${level}.d VERBATIM
                     COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -${level} -w -fno-math-errno -pthread -fno-fast-math
                             -ffp-contract=off -I ${PROJECT_BINARY_DIR}/include -MD -MF ${level}.d
                             -x c++-header ${prelude} -o ${prelude}.gch/${level})
endforeach()
add_custom_target(prelude ALL DEPENDS ${prelude}.gch/O0 ${prelude}.gch/Og)

ebb_add_test(tools_test command_test.cpp docs_test.cpp embedding_test.cpp examples_test.cpp fmt_test.cpp
             input_test.cpp modules_test.cpp program_test.cpp races_test.cpp workspace.cpp)
target_compile_definitions(tools_test PRIVATE EBB_BINARY_DIR="${PROJECT_BINARY_DIR}" EBB_CLANG="${EBB_CLANG}")
target_link_libraries(tools_test PRIVATE ebb_compiler) # For LLVM's JSON reader.
add_dependencies(tools_test ebb_tool prelude)

# The tests build the example from outside. This gives the linter its flags and its header, and with no precompiled
# header it shows that generated code includes all that it needs.
ebb_add_model(farm_model ${PROJECT_SOURCE_DIR}/dsl-examples/autoscaler/farm.ebb)
add_executable(autoscaler ${PROJECT_SOURCE_DIR}/dsl-examples/autoscaler/autoscaler.cpp)
target_link_libraries(autoscaler PRIVATE farm_model)

# Only that the quicker sections run and that the digests agree: no test asserts a time.
add_test(NAME Bench.RunsItsWorkloads
         COMMAND python3 ${PROJECT_SOURCE_DIR}/tools/bench/main.py engines cliffs accuracy peers --rounds 1 --scale 0.01
                 --peer "idle=true {model} {entities}" --chart chart.svg --build ${PROJECT_BINARY_DIR})
set_tests_properties(Bench.RunsItsWorkloads PROPERTIES COST 100
                     ENVIRONMENT "EBB_CACHE_DIR=${PROJECT_BINARY_DIR}/tests/cache;CXXFLAGS=-Og -include '${prelude}'")

add_test(NAME Editor.GrammarFollowsTheLanguage COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/grammar_test.py)

add_test(NAME Studies.ExploreOrderAndPages
         COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/studies_test.py $<TARGET_FILE:ebb::ebb>)
set_tests_properties(Studies.ExploreOrderAndPages PROPERTIES COST 50 TIMEOUT 300
                     ENVIRONMENT EBB_CACHE_DIR=${PROJECT_BINARY_DIR}/tests/cache)
