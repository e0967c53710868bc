add_executable(ebb_tool ebb/cache.cpp ebb/commands.cpp ebb/console.cpp ebb/files.cpp ebb/main.cpp ebb/reformat.cpp
                        ebb/toolchain.cpp)
add_executable(ebb::ebb ALIAS ebb_tool)
set_target_properties(ebb_tool PROPERTIES OUTPUT_NAME ebb)
target_include_directories(ebb_tool PRIVATE . ${PROJECT_SOURCE_DIR}/runtime/src)
target_compile_options(ebb_tool PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(ebb_tool PRIVATE ebb_compiler ebb_program CLI11::CLI11)
target_link_options(ebb_tool PRIVATE LINKER:--as-needed)

if(EBB_BUILD_LINTER)
  add_subdirectory(lint)
endif()
