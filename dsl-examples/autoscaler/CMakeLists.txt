cmake_minimum_required(VERSION 3.20)
project(autoscaler CXX)

find_package(ebb REQUIRED)
ebb_add_model(farm_model farm.ebb)
add_executable(autoscaler autoscaler.cpp)
target_link_libraries(autoscaler PRIVATE farm_model)
