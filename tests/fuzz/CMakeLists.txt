# Every build of the tests compiles the target, so that it cannot rot. Only `tools/dev fuzz` links it.
add_library(fuzz_target OBJECT compilation_fuzzer.cpp mutator.cpp)
target_link_libraries(fuzz_target PUBLIC ebb_compiler)

if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
  add_executable(compilation_fuzzer)
  target_link_libraries(compilation_fuzzer PRIVATE fuzz_target)
  target_link_options(compilation_fuzzer PRIVATE -fsanitize=fuzzer)
endif()
