# Gives the target a catalogue() of these models.
function(ebb_add_catalogue target)
  foreach(model IN LISTS ARGN)
    cmake_path(GET model STEM name)
    target_link_libraries(${target} PRIVATE ${name}_model)
    string(APPEND includes "#include \"${name}.ebb.hpp\"\n")
    string(APPEND entries "      {\"${model}\", subject<::${name}::Model>()},\n")
  endforeach()
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/catalogue.cpp.in catalogue.cpp)
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/catalogue.cpp)
endfunction()

# Every model here and among the examples is compiled, with warnings as errors, into one test program.
file(GLOB models CONFIGURE_DEPENDS */*.ebb ${PROJECT_SOURCE_DIR}/dsl-examples/*.ebb)
foreach(model IN LISTS models)
  cmake_path(GET model STEM name)
  ebb_add_test_model(${name}_model ${model})
endforeach()

if(CMAKE_BUILD_TYPE STREQUAL Sanitize)
  # They run long, and ask nothing more of the runtime.
  list(FILTER models EXCLUDE REGEX "/dsl-examples/|/(floats|mean_of_means|modules|speculation|standard_library)[.]ebb")
endif()
if(CMAKE_CXX_FLAGS MATCHES sanitize=thread)
  list(FILTER models EXCLUDE REGEX "/models/language/") # Threads share nothing of them that they do not of the others.
endif()
ebb_add_test(models_test models_test.cpp)
ebb_add_catalogue(models_test ${models})
