# find_package(ebb) gives ebb_add_model(), the library ebb::runtime and the command ebb::ebb.
if(CMAKE_VERSION VERSION_LESS 3.20)
  set(ebb_FOUND FALSE)
  set(ebb_NOT_FOUND_MESSAGE "Ebb needs CMake 3.20 or later")
  return()
endif()

include(CMakeFindDependencyMacro)
find_dependency(Threads)
if(NOT TARGET fmt::fmt)
  find_dependency(fmt)
endif()
include("${CMAKE_CURRENT_LIST_DIR}/ebbTargets.cmake")

cmake_policy(PUSH)
cmake_policy(VERSION 3.20...3.25)
include("${CMAKE_CURRENT_LIST_DIR}/EbbAddModel.cmake")
cmake_policy(POP)
