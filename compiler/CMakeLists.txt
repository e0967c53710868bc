find_package(LLVM 19.1 CONFIG REQUIRED HINTS /usr/lib/llvm-19)

file(GLOB_RECURSE compiler_sources CONFIGURE_DEPENDS *.cpp)
# With the standard library inside it, the compiler has no files to find, and a model is rebuilt when either changes.
file(GLOB standard_library CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/stdlib/*.ebb)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${standard_library})
set(modules "")
foreach(module IN LISTS standard_library)
  cmake_path(GET module STEM name)
  file(READ ${module} text)
  string(APPEND modules "      {\"${name}\", R\"ebb(${text})ebb\"},\n")
endforeach()
configure_file(load/standard_library.cpp.in standard_library.cpp @ONLY)

add_library(ebb_compiler STATIC ${compiler_sources} ${CMAKE_CURRENT_BINARY_DIR}/standard_library.cpp)
target_include_directories(ebb_compiler PUBLIC .)
target_include_directories(ebb_compiler SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
# The runtime evaluates constants, so that they have the bits that they would have in a run. LLVM Support is linked
# statically because loading the whole shared library takes longer than checking a model.
target_link_libraries(ebb_compiler PUBLIC LLVMSupport ebb_runtime)
# The compiler is fast at any level, and this one halves the first build.
target_compile_options(ebb_compiler PRIVATE $<$<CONFIG:Release>:-O1>)
