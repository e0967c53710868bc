file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
ebb_add_test(runtime_test ${sources})
target_link_libraries(runtime_test PRIVATE bank_model fan_out_model
                                          ledger_model mm1_model phold_model roll_call_model speculation_model storm_model)
