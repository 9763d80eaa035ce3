# Each preset becomes a raw string literal, so that the programs need no files beside them.
file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/presets/*.pole)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
foreach(preset IN LISTS presets)
  cmake_path(GET preset STEM name)
  file(READ ${preset} text)
  string(APPEND preset_texts "{\"${name}\", R\"pole(${text})pole\"},\n")
endforeach()
file(CONFIGURE OUTPUT preset_texts.inc CONTENT "@preset_texts@" @ONLY)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(polebank_protocol STATIC ${sources})
target_include_directories(polebank_protocol PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(polebank_protocol PUBLIC polebank_engine PRIVATE PkgConfig::liblo)
target_precompile_headers(polebank_protocol PRIVATE ${common_headers})
if(has_fuzzers)
  # The parsers are all here, so this is the code whose coverage guides the fuzzers.
  target_compile_options(polebank_protocol PRIVATE -fsanitize=fuzzer-no-link)
endif()
