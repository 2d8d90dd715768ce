set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)

# Without contraction into fused multiply-adds, every instruction set rounds alike.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno -fno-trapping-math
                    -fopenmp-simd)
add_compile_definitions(_GNU_SOURCE)
if(CMAKE_C_COMPILER_ID MATCHES Clang)
  add_compile_options(-Wno-pass-failed) # a simd loop that stays scalar is still right
endif()
if(SHTC_WERROR)
  add_compile_options(-Werror)
endif()
if(SHTC_FUZZ)
  if(NOT CMAKE_C_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "SHTC_FUZZ needs clang: configure a new folder with CC=clang.")
  endif()
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
if(SHTC_SANITIZE OR SHTC_FUZZ)
  # Reports need line numbers alone, and full debugging information takes a third longer to build.
  add_compile_options($<$<CONFIG:Release>:-g1> -fsanitize=address,undefined
                      -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(SHTC_SINGLE_TARGET)
  add_link_options(-fsanitize=address,undefined)
endif()

# shtc_add_layer(NAME SOURCES file... [USES target...]) makes the static library shtc_NAME.
function(shtc_add_layer name)
  cmake_parse_arguments(LAYER "" "" "SOURCES;USES" ${ARGN})
  add_library(shtc_${name} STATIC ${LAYER_SOURCES})
  target_include_directories(shtc_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src
                                                 ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(shtc_${name} PUBLIC ${LAYER_USES})
endfunction()
