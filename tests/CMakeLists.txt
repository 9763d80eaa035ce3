find_package(GTest CONFIG REQUIRED)
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3)
include(GoogleTest)

# Tests spend their time compiling, not running, apart from the meters.
add_compile_options(-O0)
set_source_files_properties(support/measure.cpp support/studio.cpp PROPERTIES
  COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)

add_library(test_support STATIC
  support/measure.cpp
  support/random_edits.cpp
  support/simulated_server.cpp
  support/studio.cpp
)
target_link_libraries(test_support PUBLIC polebank_server GTest::gmock_main PRIVATE PkgConfig::fftw)
target_precompile_headers(test_support PRIVATE <gmock/gmock.h> <fmt/core.h> <spdlog/spdlog.h> <random>)

function(add_suite name)
  cmake_parse_arguments(suite "" "" "SOURCES;PROPERTIES" ${ARGN})
  add_executable(${name}_tests ${suite_SOURCES})
  target_link_libraries(${name}_tests PRIVATE test_support)
  target_precompile_headers(${name}_tests REUSE_FROM test_support)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    PROPERTIES LABELS ${name} TIMEOUT 300 ${suite_PROPERTIES})
endfunction()

add_suite(engine SOURCES
  engine/audio/output_test.cpp
  engine/audio/ramp_test.cpp
  engine/audio/single_voice_test.cpp
  engine/audio/voices_test.cpp
  engine/control/graph_test.cpp
  engine/control/ordering_test.cpp
  engine/dsp/bank_design_test.cpp
  engine/units/delay_test.cpp
  engine/units/filter_test.cpp
  engine/units/modulator_test.cpp
  engine/units/oscillator_test.cpp
)
add_suite(protocol SOURCES
  protocol/mapping_test.cpp
  protocol/midi_files_test.cpp
  protocol/midi_test.cpp
  protocol/osc_packet_test.cpp
  protocol/request_test.cpp
  protocol/score_test.cpp
  protocol/scsynth_test.cpp
)
add_suite(server SOURCES
  server/clock_test.cpp
  server/dispatcher_test.cpp
  server/network_test.cpp
)
add_suite(clients SOURCES clients/polectl_test.cpp)
target_link_libraries(clients_tests PRIVATE polebank_client pugixml::pugixml ZLIB::ZLIB)
add_suite(storm SOURCES realtime/edit_storm_test.cpp)

# It replaces malloc, and so do the sanitizers.
if(NOT POLEBANK_SANITIZE)
  add_suite(realtime SOURCES realtime/audio_thread_test.cpp realtime/tripwire.cpp)
endif()

# These play in real time, so each has the machine to itself.
add_suite(end_to_end PROPERTIES RUN_SERIAL ON SOURCES
  end_to_end/device_test.cpp
  end_to_end/live_server.cpp
  end_to_end/midi_ports_test.cpp
  end_to_end/offline_test.cpp
  end_to_end/process.cpp
  end_to_end/sclang_test.cpp
  end_to_end/scripts_test.cpp
  end_to_end/serve_test.cpp
)
target_link_libraries(end_to_end_tests PRIVATE polebank_client PkgConfig::jack)
target_compile_definitions(end_to_end_tests PRIVATE
  POLEBANK_PROGRAM="$<TARGET_FILE:polebank>"
  POLECTL_PROGRAM="$<TARGET_FILE:polectl>"
  LIBLO_EXAMPLE_PROGRAM="$<TARGET_FILE:liblo_example>"
  POLEBANK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(end_to_end_tests polebank polectl liblo_example)

add_executable(midi_latency benchmark/midi_latency.cpp)
target_link_libraries(midi_latency PRIVATE PkgConfig::jack)
