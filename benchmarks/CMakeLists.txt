find_package(benchmark REQUIRED)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

add_executable(ruler ruler.cpp)

# undo_log.cpp includes the generated source, so that both handlers are compiled alike. The library only generates it.
ebb_add_model(till_model micro/till.ebb)
add_executable(micro_benchmarks micro/mailbox.cpp micro/pending_set.cpp micro/slices.cpp micro/undo_log.cpp)
set_target_properties(micro_benchmarks PROPERTIES UNITY_BUILD OFF) # It would change what is inlined.
add_dependencies(micro_benchmarks till_model)
target_include_directories(micro_benchmarks PRIVATE ${PROJECT_SOURCE_DIR}/runtime/src)
target_include_directories(micro_benchmarks SYSTEM PRIVATE $<TARGET_PROPERTY:till_model,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(micro_benchmarks PRIVATE phold_model benchmark::benchmark_main)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # With its usual budgets, and even with `flatten`, g++ inlines more into one handler than into the other.
  set_source_files_properties(micro/undo_log.cpp PROPERTIES COMPILE_OPTIONS
    "-finline-limit=2000;--param=inline-unit-growth=1000;--param=large-function-growth=1000")
endif()
