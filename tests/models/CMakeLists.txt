# Every model here and among the examples is compiled, with warnings as errors, into one test program.
file(GLOB models CONFIGURE_DEPENDS */*.ebb ${PROJECT_SOURCE_DIR}/dsl-examples/*.ebb)

ebb_add_test(models_test models_test.cpp)
foreach(model IN LISTS models)
  cmake_path(GET model STEM name)
  ebb_add_model(${name}_model ${model})
  target_link_libraries(models_test PRIVATE ${name}_model)
  string(APPEND includes "#include \"${name}.ebb.hpp\"\n")
  string(APPEND entries "      {\"${model}\", subject<::${name}::Model>()},\n")
endforeach()

configure_file(catalogue.cpp.in catalogue.cpp)
target_sources(models_test PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/catalogue.cpp)
