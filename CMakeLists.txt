cmake_minimum_required(VERSION 3.22)
project(Polebank VERSION 0.1.0 LANGUAGES CXX)

option(BUILD_TESTING "Build the tests and the benchmark" ON)
option(POLEBANK_WERROR "Treat warnings as errors" OFF)
option(POLEBANK_ENGINE_ONLY "Build only the engine, the protocol and the tests of those" OFF)
option(CMAKE_UNITY_BUILD "Compile files in batches: quicker from clean, slower after an edit" OFF)
option(POLEBANK_NATIVE "Build only the SIMD target of this machine, which is quicker" OFF)
set(POLEBANK_SKIP_TARGETS "" CACHE STRING "SIMD targets to leave out, such as HWY_SSE4|HWY_SSSE3")
set(POLEBANK_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "An unoptimised synth cannot keep up" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${POLEBANK_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  add_compile_options(-Wno-deprecated-declarations) # GCC 12's own std::stable_sort trips it
elseif(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 14)
  add_compile_options(-Wno-free-nonheap-object) # it misreads the destructor of a plain std::vector
endif()
if(POLEBANK_SANITIZE)
  # Optimising instrumented code takes longer than running it, except in the engine, and in a
  # long run of the fuzzers, which is built as RelWithDebInfo.
  add_compile_options(-fsanitize=${POLEBANK_SANITIZE} -fno-sanitize-recover=all -g1
    $<IF:$<CONFIG:RelWithDebInfo>,-O1,-O0>)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${POLEBANK_SANITIZE})
endif()

if(POLEBANK_SANITIZE MATCHES address AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  set(has_fuzzers ON)
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(liblo REQUIRED IMPORTED_TARGET liblo)

# Reading these takes longer than compiling most of our own files.
set(common_headers <fmt/format.h> <algorithm> <chrono> <complex> <deque> <functional> <map>
  <memory> <optional> <set> <span> <string> <variant> <vector>)

add_subdirectory(engine)
add_subdirectory(protocol)

if(NOT POLEBANK_ENGINE_ONLY)
  find_package(spdlog CONFIG REQUIRED)
  find_package(CLI11 CONFIG REQUIRED)
  find_package(Boost CONFIG REQUIRED)  # only its headers, for the memory that sclang shares
  find_package(pugixml CONFIG REQUIRED)
  find_package(ZLIB REQUIRED)
  pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)
  pkg_check_modules(rtaudio REQUIRED IMPORTED_TARGET rtaudio>=5.2)
  pkg_check_modules(rtmidi REQUIRED IMPORTED_TARGET rtmidi)
  pkg_check_modules(alsa REQUIRED IMPORTED_TARGET alsa)
  pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
  pkg_check_modules(jack REQUIRED IMPORTED_TARGET jack)
  pkg_check_modules(sndfile REQUIRED IMPORTED_TARGET sndfile)
  pkg_check_modules(avahi REQUIRED IMPORTED_TARGET avahi-client)
  pkg_check_modules(websockets REQUIRED IMPORTED_TARGET libwebsockets>=4.0)
  pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson)
  pkg_check_modules(qrencode REQUIRED IMPORTED_TARGET libqrencode)
  add_subdirectory(io)
  add_subdirectory(analysis)
  add_subdirectory(server)
  add_subdirectory(clients)
  add_subdirectory(packaging)
endif()

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
