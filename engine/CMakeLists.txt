file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(polebank_engine STATIC ${sources})
target_include_directories(polebank_engine PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/polebank>)
target_compile_features(polebank_engine PUBLIC cxx_std_20)
target_link_libraries(polebank_engine PUBLIC fmt::fmt PRIVATE hwy::hwy)
target_precompile_headers(polebank_engine PRIVATE ${common_headers})

# A kernel's steady and moving paths must round alike, or the sound would depend on the block size,
# so the compiler may not fuse multiplies and adds where the code does not.
target_compile_options(polebank_engine PRIVATE -ffp-contract=off -fno-math-errno)

# The kernels keep vectors in structs, which SVE's vectors of unknown size do not allow.
set(unwanted_targets "HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128")
if(POLEBANK_FEW_TARGETS)
  string(APPEND unwanted_targets "|HWY_AVX2|HWY_SSE4|HWY_SSSE3")
endif()
if(POLEBANK_SANITIZE)
  # Instrumented kernels are slow to compile, and are the same text for every target.
  string(APPEND unwanted_targets "|HWY_AVX3|HWY_SSE4|HWY_SSSE3")
  target_compile_options(polebank_engine PRIVATE -O1)
endif()
if(POLEBANK_SANITIZE MATCHES address)
  # These checks on every unrolled access would take minutes to compile. ASan still checks bounds.
  set_source_files_properties(units/oscillator/oscillator.cpp PROPERTIES
    SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS
    "-fno-sanitize=pointer-overflow,object-size,null,alignment;-fno-sanitize-address-use-after-scope")
endif()
target_compile_definitions(polebank_engine PRIVATE "HWY_DISABLED_TARGETS=(${unwanted_targets})")
