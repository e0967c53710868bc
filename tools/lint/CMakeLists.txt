find_package(LLVM 19.1 CONFIG REQUIRED HINTS /usr/lib/llvm-19)
# Not Clang's own package, which fails unless every one of Clang's tools is installed.
find_library(EBB_CLANG_LIBRARY clang-cpp PATHS ${LLVM_LIBRARY_DIRS} NO_DEFAULT_PATH)
find_path(EBB_CLANG_INCLUDE_DIR clang/Tooling/Tooling.h PATHS ${LLVM_INCLUDE_DIRS} NO_DEFAULT_PATH)
if(NOT EBB_CLANG_LIBRARY OR NOT EBB_CLANG_INCLUDE_DIR)
  message(STATUS "The linter is not built: Clang 19's development files were not found")
  return()
endif()

file(GLOB_RECURSE lint_sources CONFIGURE_DEPENDS *.cpp)
add_executable(ebb_lint ${lint_sources} ${PROJECT_SOURCE_DIR}/compiler/diagnostics/caret.cpp)
set_target_properties(ebb_lint PROPERTIES OUTPUT_NAME ebb-lint INSTALL_RPATH_USE_LINK_PATH ON)
target_include_directories(ebb_lint PRIVATE .. ${PROJECT_SOURCE_DIR}/compiler ${PROJECT_SOURCE_DIR}/runtime/include)
target_include_directories(ebb_lint SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_compile_definitions(ebb_lint PRIVATE EBB_LLVM_LIBRARY_DIR="${LLVM_LIBRARY_DIR}")
target_compile_options(ebb_lint PRIVATE $<$<CONFIG:Release>:-O2>)
target_compile_options(ebb_lint PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-nonnull>) # Raised falsely in Clang's headers.
target_link_libraries(ebb_lint PRIVATE ${EBB_CLANG_LIBRARY} LLVM fmt::fmt CLI11::CLI11 Threads::Threads ${CMAKE_DL_LIBS})
