ebb_add_test(examples_test epidemics_test.cpp neurons_test.cpp queues_test.cpp synthetic_test.cpp)
foreach(name dying_cells event_ties event_ties_stress jackson mm1 neurons packet_network phold phold_memory sirs
             tuberculosis)
  target_link_libraries(examples_test PRIVATE ${name}_model)
endforeach()
