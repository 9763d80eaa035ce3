find_package(GTest CONFIG REQUIRED)
pkg_check_modules(fftw REQUIRED IMPORTED_TARGET fftw3)
include(GoogleTest)

# Tests spend their time compiling, not running, apart from the meters.
add_compile_options(-O0)
set_source_files_properties(support/measure.cpp support/scsynth.cpp support/studio.cpp
  protocol/bank/loudness.cpp PROPERTIES COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)

add_library(test_support STATIC support/measure.cpp support/process.cpp support/random_edits.cpp
  support/random_ugens.cpp support/scsynth.cpp support/studio.cpp support/synth_text.cpp)
target_link_libraries(test_support PUBLIC polebank_protocol GTest::gmock_main PRIVATE PkgConfig::fftw)
target_precompile_headers(test_support PRIVATE
  ${common_headers} <gmock/gmock.h> <filesystem> <random>)
set(support test_support)

function(add_suite name)
  cmake_parse_arguments(suite "" "" "SOURCES;PROPERTIES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${suite_SOURCES})
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE ${support})
  target_precompile_headers(${name}_tests REUSE_FROM test_support)
  gtest_discover_tests(${name}_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES DISCOVERY_TIMEOUT 60
    PROPERTIES LABELS ${name} TIMEOUT 600 ${suite_PROPERTIES})
endfunction()

add_suite(engine SOURCES engine/*.cpp)
add_suite(ugens SOURCES ugens/*.cpp)  # beside scsynth
if(POLEBANK_ENGINE_ONLY)
  return()
endif()

add_library(server_support STATIC support/simulated_server.cpp)
target_link_libraries(server_support PUBLIC test_support polebank_server)
target_precompile_headers(server_support REUSE_FROM test_support)
set(support server_support)

add_suite(protocol SOURCES protocol/*.cpp)
target_compile_definitions(protocol_tests PRIVATE POLEBANK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_suite(server SOURCES server/*.cpp)
add_suite(clients SOURCES clients/*.cpp)
target_link_libraries(clients_tests PRIVATE polebank_client pugixml::pugixml ZLIB::ZLIB)
add_suite(storm SOURCES realtime/buffer_storm_test.cpp realtime/edit_storm_test.cpp
  realtime/helpers_test.cpp)

# It replaces malloc, and so do the sanitizers.
if(NOT POLEBANK_SANITIZE)
  add_suite(realtime SOURCES realtime/audio_thread_test.cpp realtime/buffer_commands_test.cpp
    realtime/probes_test.cpp realtime/sound_units_test.cpp realtime/tripwire.cpp
    realtime/ugens_test.cpp)
endif()

# These play in real time, so each has the machine to itself.
add_suite(end_to_end PROPERTIES RUN_SERIAL ON SOURCES end_to_end/*.cpp)
target_link_libraries(end_to_end_tests PRIVATE polebank_client PkgConfig::jack)
target_compile_definitions(end_to_end_tests PRIVATE
  POLEBANK_PROGRAM="$<TARGET_FILE:polebank>"
  POLECTL_PROGRAM="$<TARGET_FILE:polectl>"
  LIBLO_EXAMPLE_PROGRAM="$<TARGET_FILE:liblo_example>"
  POLEBANK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_dependencies(end_to_end_tests polebank polectl liblo_example)

if(TARGET polebank-analysis)
  add_suite(analysis SOURCES analysis/*.cpp)
  target_link_libraries(analysis_tests PRIVATE polebank_analysis pugixml::pugixml)
  add_dependencies(end_to_end_tests polebank-analysis)
else()
  set_source_files_properties(end_to_end/filter_tools_test.cpp PROPERTIES HEADER_FILE_ONLY ON)
endif()

if(NOT POLEBANK_SANITIZE)
  add_subdirectory(benchmark)
  add_subdirectory(panel)
endif()

# The panel's program, with real sockets. Each makes a network namespace of its own.
foreach(part panel_bridge panel_access oscquery discovery)
  add_test(NAME Panel.${part}
    COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/clients/test_${part}.py)
  set_tests_properties(Panel.${part} PROPERTIES LABELS clients TIMEOUT 300 ENVIRONMENT
    "POLEBANK=$<TARGET_FILE:polebank>;POLECTL=$<TARGET_FILE:polectl>;PYTHONPATH=${PROJECT_SOURCE_DIR}/clients/python")
endforeach()
add_dependencies(clients_tests polebank polectl)

if(has_fuzzers)
  add_subdirectory(fuzz)
endif()
if(NOT POLEBANK_SANITIZE)
  add_test(NAME Limits.AreRefusedUnderCaps
    COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/soak/refusals.py $<TARGET_FILE:polebank>)
  add_test(NAME Package.WorksOutsideTheCheckout
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/run ${PROJECT_BINARY_DIR})
  set_tests_properties(Package.WorksOutsideTheCheckout PROPERTIES LABELS package TIMEOUT 300)
endif()
