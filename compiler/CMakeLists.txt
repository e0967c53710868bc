find_package(LLVM 19.1 CONFIG REQUIRED HINTS /usr/lib/llvm-19)

file(GLOB_RECURSE compiler_sources CONFIGURE_DEPENDS *.cpp)
add_library(ebb_compiler STATIC ${compiler_sources})
target_include_directories(ebb_compiler PUBLIC .)
target_include_directories(ebb_compiler SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
# The runtime evaluates constants, so that they have the bits that they would have in a run. LLVM Support is linked
# statically because loading the whole shared library takes longer than checking a model.
target_link_libraries(ebb_compiler PUBLIC LLVMSupport ebb_runtime)
# The compiler is fast at any level, and this one halves the first build.
target_compile_options(ebb_compiler PRIVATE $<$<CONFIG:Release>:-O1>)
