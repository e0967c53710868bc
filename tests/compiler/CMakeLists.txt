ebb_add_test_model(every_fault_model every_fault.ebb)
ebb_add_test(compiler_test diagnostics_test.cpp format_test.cpp generated_code_test.cpp leaks_test.cpp limits_test.cpp
             lookahead_test.cpp)
target_link_libraries(compiler_test PRIVATE ebb_compiler every_fault_model)
