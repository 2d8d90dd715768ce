file(GLOB sources CONFIGURE_DEPENDS *.c)
shtc_add_layer(formula SOURCES ${sources} USES shtc_base)

# glibc's vector maths library gained exp, log, pow, sin and cos in 2.22, and the rest in 2.35.
include(CheckFunctionExists)
set(CMAKE_REQUIRED_LIBRARIES m)
# Its results differ from the scalar ones in the last bit, so emitted code uses it only in builds
# whose interpreter does.
if(CMAKE_C_COMPILER_ID STREQUAL GNU AND NOT SHTC_SANITIZE AND NOT CMAKE_BUILD_TYPE STREQUAL Debug)
  check_function_exists(_ZGVeN8vv_pow SHTC_HAVE_VECTOR_POW)
  check_function_exists(_ZGVeN8v_erfc SHTC_HAVE_VECTOR_ERFC)
else()
  set(SHTC_HAVE_VECTOR_POW OFF)
  set(SHTC_HAVE_VECTOR_ERFC OFF)
endif()
target_compile_definitions(shtc_formula PRIVATE
  SHTC_VECTOR_MATHS=$<BOOL:${SHTC_HAVE_VECTOR_POW}>+$<BOOL:${SHTC_HAVE_VECTOR_ERFC}>)

# Emitted C begins with these two headers, so the library carries their text.
set(prelude "")
foreach(header ${PROJECT_SOURCE_DIR}/src/base/rows.h ${CMAKE_CURRENT_SOURCE_DIR}/maths.h)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${header})
  file(READ ${header} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND prelude "${bytes}\n")
endforeach()
file(CONFIGURE OUTPUT prelude.inc CONTENT "${prelude}")
target_include_directories(shtc_formula PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
