set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

file(GLOB conformance CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/models/conformance/*.ebb)
add_executable(mpi_host_test host_test.cpp)
target_compile_options(mpi_host_test PRIVATE $<$<CONFIG:Release>:-Og>)
target_link_libraries(mpi_host_test PRIVATE ebb_test_support MPI::MPI_CXX bank_model storm_model convoy_model)
ebb_add_catalogue(mpi_host_test ${conformance})

# Ranks wait for each other all the time, so beside another test they would take very long.
add_test(NAME Mpi.HostsAndPrograms
         COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/mpi_test.py $<TARGET_FILE:ebb::ebb> $<TARGET_FILE:mpi_host_test>)
set_tests_properties(Mpi.HostsAndPrograms PROPERTIES RUN_SERIAL ON TIMEOUT 600 ENVIRONMENT
                     "EBB_CACHE_DIR=${PROJECT_BINARY_DIR}/tests/cache;PYTHONPATH=${PROJECT_SOURCE_DIR}/tools/bench")
