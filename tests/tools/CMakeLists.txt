find_program(EBB_CLANG NAMES clang++-19 clang++ REQUIRED)

ebb_add_test(tools_test command_test.cpp docs_test.cpp program_test.cpp workspace.cpp)
target_compile_definitions(tools_test PRIVATE EBB_BINARY_DIR="${PROJECT_BINARY_DIR}" EBB_CLANG="${EBB_CLANG}")
target_link_libraries(tools_test PRIVATE ebb_compiler) # For LLVM's JSON reader.
add_dependencies(tools_test ebb_tool)
