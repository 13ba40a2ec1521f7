cmake_minimum_required(VERSION 3.16)
project(demo C)

find_program(ADOMIAN_GEN adomian-gen REQUIRED)
set(FORMULA ${CMAKE_CURRENT_SOURCE_DIR}/nonlinearity.txt)

# An unchanged file keeps its time stamp, so a stamp file records that the command ran.
add_custom_command(
  OUTPUT kernel.stamp
  BYPRODUCTS kernel.h kernel.c
  COMMAND ${ADOMIAN_GEN} generate 3 --name kernel --f @${FORMULA} -o kernel.h --source kernel.c
  COMMAND ${CMAKE_COMMAND} -E touch kernel.stamp
  DEPENDS ${FORMULA} ${ADOMIAN_GEN}
  VERBATIM)
add_custom_target(generate_kernel DEPENDS kernel.stamp)

add_executable(demo main.c ${CMAKE_CURRENT_BINARY_DIR}/kernel.c)
add_dependencies(demo generate_kernel)
target_include_directories(demo PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
if(UNIX)
  target_link_libraries(demo PRIVATE m)
endif()
