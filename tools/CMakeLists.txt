add_executable(ebb_tool ebb/cache.cpp ebb/commands.cpp ebb/files.cpp ebb/main.cpp ebb/toolchain.cpp)
add_executable(ebb::ebb ALIAS ebb_tool)
set_target_properties(ebb_tool PROPERTIES OUTPUT_NAME ebb)
target_include_directories(ebb_tool PRIVATE .)
target_compile_options(ebb_tool PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(ebb_tool PRIVATE ebb_compiler CLI11::CLI11)
target_link_options(ebb_tool PRIVATE LINKER:--as-needed)
add_dependencies(ebb_tool ebb_program) # `ebb run` links it.

install(TARGETS ebb_tool RUNTIME DESTINATION bin)
