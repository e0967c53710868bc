# The modules that draw nothing are checked by tests/models/stdlib.
ebb_add_test_model(probe_model probe.ebb)
target_sources(examples_test PRIVATE distributions_test.cpp)
target_link_libraries(examples_test PRIVATE probe_model)
