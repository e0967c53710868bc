# The modules that draw nothing are checked by tests/models/stdlib.
ebb_add_model(probe_model probe.ebb)
target_compile_options(probe_model PRIVATE $<$<CONFIG:Release>:-O1>)
target_precompile_headers(probe_model REUSE_FROM model_headers)
target_sources(examples_test PRIVATE distributions_test.cpp)
target_link_libraries(examples_test PRIVATE probe_model)
