file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
if(CMAKE_CXX_FLAGS MATCHES sanitize=thread)
  list(FILTER sources EXCLUDE REGEX "/(events|language|results|values|verify|worker)/[^/]*$") # They start no thread.
endif()
ebb_add_test(runtime_test ${sources})
target_link_libraries(runtime_test PRIVATE attic_model bank_model convoy_model diarists_model fan_out_model hare_model
                                           ledger_model mirage_model roll_call_model rumours_model runaway_model
                                           speculation_model storm_model)

ebb_add_test_model(quote_model engine/quote.ebb)
ebb_add_test_model(forest_model ties/forest.ebb)
target_link_libraries(runtime_test PRIVATE quote_model forest_model)

# The test includes the generated source, so it only needs that to exist.
ebb_add_test_model(shelf_model verify/shelf.ebb)
add_dependencies(runtime_test shelf_model)
target_include_directories(runtime_test PRIVATE $<TARGET_PROPERTY:shelf_model,INCLUDE_DIRECTORIES>)
