file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(polebank_engine STATIC ${sources})
target_include_directories(polebank_engine PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/polebank>)
target_compile_features(polebank_engine PUBLIC cxx_std_20)
target_link_libraries(polebank_engine
  PUBLIC fmt::fmt Threads::Threads PRIVATE hwy::hwy $<BUILD_INTERFACE:Eigen3::Eigen>)
target_precompile_headers(polebank_engine PRIVATE ${common_headers})

# A kernel's steady and moving paths must round alike, or the sound would depend on the block size,
# so the compiler may not fuse multiplies and adds where the code does not.
target_compile_options(polebank_engine PRIVATE -ffp-contract=off -fno-math-errno)

# A file that includes <hwy/foreach_target.h> is read again for each SIMD target. So it must be
# compiled by itself, and Highway must be told its name. Each of its lines that begins with
# "UnitType describe" is a unit for the catalog, and "UgenTypes describe" in any file gives UGens.
foreach(source IN LISTS sources)
  file(STRINGS ${source} is_per_target REGEX "^#include <hwy/foreach_target.h>")
  file(STRINGS ${source} ugens REGEX "^UgenTypes describe[A-Za-z0-9]+\\(\\) {")
  if(is_per_target)
    list(APPEND vector_ugens ${ugens})
    file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
    set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
      COMPILE_DEFINITIONS HWY_TARGET_INCLUDE="${name}")
    file(STRINGS ${source} described REGEX "^UnitType describe[A-Za-z0-9]+\\(\\) {")
    list(APPEND units ${described})
  else()
    list(APPEND plain_ugens ${ugens})
  endif()
endforeach()
foreach(functions units vector_ugens plain_ugens)
  list(TRANSFORM ${functions} REPLACE "[A-Za-z]+ (.*) {" "\\1")
  list(JOIN ${functions} ", " ${functions})
endforeach()
configure_file(ugen_list.h.in ugen_list.h)
file(CONFIGURE OUTPUT unit_list.h CONTENT "#define POLEBANK_DESCRIBE_EACH ${units}\n")
target_include_directories(polebank_engine PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB_RECURSE unit_sources units/*.cpp ugens/*.cpp)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${unit_sources})

# The kernels keep vectors in structs, which SVE's vectors of unknown size do not allow.
set(unwanted_targets HWY_SVE HWY_SVE2 HWY_SVE_256 HWY_SVE2_128 ${POLEBANK_SKIP_TARGETS})
# These add only integer and half-float instructions, and would each compile every kernel again.
if(hwy_VERSION VERSION_GREATER_EQUAL 1.2)
  list(APPEND unwanted_targets HWY_AVX3_DL HWY_AVX3_ZEN4 HWY_AVX3_SPR HWY_NEON_BF16)
endif()
list(JOIN unwanted_targets "|" unwanted_targets)
target_compile_definitions(polebank_engine PRIVATE "HWY_DISABLED_TARGETS=(${unwanted_targets})")

# Highway 1.0 would choose NEON at run time only where there is AES too, which a Raspberry Pi 4
# lacks. Without that choice it takes NEON for granted, as aarch64 allows.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  target_compile_definitions(polebank_engine PRIVATE TOOLCHAIN_MISS_SYS_AUXV_H)
endif()

if(POLEBANK_NATIVE)
  target_compile_definitions(polebank_engine PRIVATE HWY_COMPILE_ONLY_STATIC)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    target_compile_options(polebank_engine PRIVATE -march=native -mtune=generic)
  endif()
endif()

# Whatever the type of build, since unoptimised kernels cannot keep up.
if(POLEBANK_SANITIZE)
  target_compile_options(polebank_engine PRIVATE -O1)
else()
  target_compile_options(polebank_engine PRIVATE -O2)
endif()
if(POLEBANK_SANITIZE MATCHES address)
  # These checks on every unrolled access would take minutes to compile. ASan still checks bounds.
  target_compile_options(polebank_engine PRIVATE
    -fno-sanitize=pointer-overflow,object-size,null,alignment -fno-sanitize-address-use-after-scope)
endif()
