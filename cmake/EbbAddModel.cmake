# ebb_add_model(<target> <model.ebb>)
#
# Makes a static library of the model. A target that links it can include "<model>.ebb.hpp".
function(ebb_add_model target model)
  if(ARGN)
    message(FATAL_ERROR "ebb_add_model takes a target and one model, but was also given: ${ARGN}")
  endif()
  cmake_path(ABSOLUTE_PATH model BASE_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" NORMALIZE)
  cmake_path(GET model FILENAME name)
  if(NOT name MATCHES "\\.ebb$")
    message(FATAL_ERROR "ebb_add_model needs a file whose name ends in .ebb, not '${name}'")
  endif()
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.generated")
  # The header is only a by-product, so an edit inside a handler does not rebuild the host's own sources.
  add_custom_command(
    OUTPUT "${folder}/${name}.cpp"
    BYPRODUCTS "${folder}/${name}.hpp"
    COMMAND ebb::ebb compile "${model}" -o "${folder}" --keep-header --depfile "${folder}/${name}.d"
    DEPENDS "${model}" ebb::ebb
    DEPFILE "${folder}/${name}.d"
    COMMENT "Compiling Ebb model ${name}"
    VERBATIM)
  add_library(${target} STATIC "${folder}/${name}.cpp")
  target_include_directories(${target} PUBLIC "${folder}")
  target_link_libraries(${target} PUBLIC ebb::runtime)
  # These follow the host's own flags, and reach no other target. Fusing a multiplication and an addition would change
  # results from one processor to the next.
  target_compile_options(${target} PRIVATE -fno-fast-math -ffp-contract=off -fno-math-errno)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON INTERPROCEDURAL_OPTIMIZATION OFF)
endfunction()
