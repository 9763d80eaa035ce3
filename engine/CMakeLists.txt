add_library(polebank_engine STATIC
  audio/perform.cpp
  audio/renderer.cpp
  audio/voices.cpp
  control/checks.cpp
  control/compiler.cpp
  control/controller.cpp
  control/controller_voices.cpp
  control/ordering.cpp
  control/outbox.cpp
  control/patch.cpp
  control/path.cpp
  dsp/bank_design.cpp
  dsp/elliptic.cpp
  dsp/x1.cpp
  engine.cpp
  ramp.cpp
  refusal.cpp
  simd/target.cpp
  units/adsr.cpp
  units/catalog.cpp
  units/control.cpp
  units/delay.cpp
  units/ladder.cpp
  units/lfo.cpp
  units/noise.cpp
  units/note.cpp
  units/oscillator/oscillator.cpp
  units/out.cpp
  units/sine.cpp
  units/svf.cpp
  units/vca.cpp
)
target_include_directories(polebank_engine PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(polebank_engine PUBLIC fmt::fmt PRIVATE hwy::hwy)

# A kernel's steady and moving paths must round alike, or the sound would depend on the block size,
# so the compiler may not fuse multiplies and adds where the code does not.
target_compile_options(polebank_engine PRIVATE -ffp-contract=off -fno-math-errno)

# The kernels keep vectors in structs, which SVE's vectors of unknown size do not allow.
set(unwanted_targets "HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128")
if(POLEBANK_SANITIZE)
  # Instrumented kernels are slow to compile, and are the same text for every target.
  string(APPEND unwanted_targets "|HWY_AVX3|HWY_SSE4|HWY_SSSE3")
  target_compile_options(polebank_engine PRIVATE -O1)
endif()
if(POLEBANK_SANITIZE MATCHES address)
  # These checks on every unrolled access would take minutes to compile. ASan still checks bounds.
  set_source_files_properties(units/oscillator/oscillator.cpp PROPERTIES COMPILE_OPTIONS
    "-fno-sanitize=pointer-overflow,object-size,null,alignment;-fno-sanitize-address-use-after-scope")
endif()
target_compile_definitions(polebank_engine PRIVATE "HWY_DISABLED_TARGETS=(${unwanted_targets})")
