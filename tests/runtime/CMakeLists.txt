file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
ebb_add_test(runtime_test ${sources})
