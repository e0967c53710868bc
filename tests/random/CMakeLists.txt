add_test(NAME Random.GeneratorCoversTheLanguage
         COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/currency.py --build ${PROJECT_BINARY_DIR})
add_test(NAME Random.ProgramsVerify
         COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/main.py --count 4 --compare-every 4 --build ${PROJECT_BINARY_DIR})
# The second is among the longest tests, so it starts first.
set_tests_properties(Random.ProgramsVerify PROPERTIES COST 100)
