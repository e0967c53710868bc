find_path(EBB_XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

file(GLOB_RECURSE runtime_sources CONFIGURE_DEPENDS src/*.cpp)
file(GLOB program_sources CONFIGURE_DEPENDS src/program/*.cpp)
list(REMOVE_ITEM runtime_sources ${program_sources})

add_library(ebb_runtime STATIC ${runtime_sources})
add_library(ebb::runtime ALIAS ebb_runtime)
ebb_unity_by_folder(ebb_runtime)
target_include_directories(ebb_runtime PUBLIC include PRIVATE src ${EBB_XXHASH_INCLUDE_DIR})
target_compile_features(ebb_runtime PUBLIC cxx_std_20)
# Fusing a multiplication and an addition would change results from one processor to the next.
target_compile_options(ebb_runtime PUBLIC -ffp-contract=off)
target_link_libraries(ebb_runtime PUBLIC fmt::fmt Threads::Threads)

add_library(ebb_program STATIC ${program_sources})
add_library(ebb::program ALIAS ebb_program)
target_include_directories(ebb_program PRIVATE src)
target_link_libraries(ebb_program PUBLIC ebb_runtime PRIVATE CLI11::CLI11)

set_target_properties(ebb_runtime ebb_program PROPERTIES POSITION_INDEPENDENT_CODE ON)

install(TARGETS ebb_runtime ebb_program ARCHIVE DESTINATION lib)
install(DIRECTORY include/ebb DESTINATION include)
