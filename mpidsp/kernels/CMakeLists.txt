cmake_minimum_required(VERSION 3.18)
project(mpidsp_kernels LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# The modules go into a top-level package of their own. Inside a checkout the source folder hides
# the installed mpidsp, but it does not hide these.
function(add_kernels name source)
  nanobind_add_module(${name} NOMINSIZE ${source})
  target_compile_definitions(${name} PRIVATE MODULE_NAME=${name})
  target_compile_options(${name} PRIVATE
    -O3 -Wall -Wextra -fno-math-errno -fno-trapping-math -ffp-contract=off ${ARGN})
  install(TARGETS ${name} LIBRARY DESTINATION _mpidsp_kernels)
endfunction()

add_kernels(graphs graphs/module.cpp)
add_kernels(checks checks/module.cpp)
add_kernels(risks risks/module.cpp)
add_kernels(stepping stepping/module.cpp)

# One source, one module per instruction set, and Python imports the best that the CPU has.
# Separate libraries keep the linker from giving an old CPU an inline function built for a new one.
add_kernels(dense_portable dense/module.cpp)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  add_kernels(dense_avx2 dense/module.cpp -mavx2)
  add_kernels(dense_avx512 dense/module.cpp
    -mavx512f -mavx512bw -mavx512dq -mavx512vl -mprefer-vector-width=512)
endif()
