# ebb_add_model(<target> <model.ebb>)
#
# Makes a static library of the model. A target that links it can include "<model>.ebb.hpp".
function(ebb_add_model target model)
  cmake_path(ABSOLUTE_PATH model BASE_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  cmake_path(GET model FILENAME name)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.generated")
  add_custom_command(
    OUTPUT "${folder}/${name}.cpp" "${folder}/${name}.hpp"
    COMMAND ebb::ebb compile "${model}" -o "${folder}"
    DEPENDS "${model}" ebb::ebb
    COMMENT "Compiling Ebb model ${name}"
    VERBATIM)
  add_library(${target} STATIC "${folder}/${name}.cpp")
  target_include_directories(${target} PUBLIC "${folder}")
  target_link_libraries(${target} PUBLIC ebb::runtime)
endfunction()
