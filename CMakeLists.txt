cmake_minimum_required(VERSION 3.18...3.31)
project(lambdatau LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# NOMINSIZE: nanobind would otherwise optimise for size, and the hot loops are in these headers.
nanobind_add_module(_kernel NOMINSIZE
  kernel/bindings.cpp kernel/bind_airspace.cpp kernel/bind_chains.cpp kernel/bind_curves.cpp
  kernel/bind_groups.cpp kernel/bind_plant.cpp)
find_package(Threads REQUIRED)
target_link_libraries(_kernel PRIVATE Threads::Threads)
# double_double.hpp depends on every operation being rounded as written.
if(MSVC)
  target_compile_options(_kernel PRIVATE /fp:strict /permissive- /utf-8)
else()
  # Without traps, a choice between two numbers can be a vector instruction. No value changes.
  target_compile_options(_kernel PRIVATE -ffp-contract=off -fno-trapping-math)
endif()

install(TARGETS _kernel LIBRARY DESTINATION lambdatau)
install(DIRECTORY examples DESTINATION lambdatau PATTERN "__pycache__" EXCLUDE)
