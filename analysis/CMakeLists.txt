option(POLEBANK_ANALYSIS "Build polebank-analysis, for plot and fit-eq, if cairo is there" ON)
if(NOT POLEBANK_ANALYSIS)
  return()
endif()
pkg_check_modules(cairo IMPORTED_TARGET cairo)
if(NOT cairo_FOUND)
  message(WARNING "cairo was not found, so `polebank plot` and `polebank fit-eq` are left out")
  return()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/analysis/main.cpp$")
add_library(polebank_analysis STATIC ${sources})
target_link_libraries(polebank_analysis
  PUBLIC polebank_io
  PRIVATE PkgConfig::cairo PkgConfig::sndfile Eigen3::Eigen)
target_precompile_headers(polebank_analysis PRIVATE ${common_headers})
# Unoptimised, GCC cannot compile Eigen's intrinsics after a precompiled fmt.
set_source_files_properties(eq/least_squares.cpp PROPERTIES
  SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)

# polebank looks for it in its own folder, so both must be built and installed side by side.
add_executable(polebank-analysis main.cpp)
target_compile_definitions(polebank-analysis PRIVATE POLEBANK_VERSION="${PROJECT_VERSION}")
target_link_libraries(polebank-analysis PRIVATE polebank_analysis CLI11::CLI11)
install(TARGETS polebank-analysis)

# Eigen and CLI11 take twice as long to compile at -O2, and nothing here runs in real time.
if(CMAKE_BUILD_TYPE STREQUAL Release AND NOT POLEBANK_SANITIZE)
  target_compile_options(polebank_analysis PRIVATE -O1)
  target_compile_options(polebank-analysis PRIVATE -O1)
endif()
