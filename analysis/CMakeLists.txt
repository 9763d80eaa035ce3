pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(polebank_analysis STATIC ${sources})
target_link_libraries(polebank_analysis
  PUBLIC polebank_protocol
  PRIVATE PkgConfig::cairo PkgConfig::sndfile Eigen3::Eigen CLI11::CLI11)
target_precompile_headers(polebank_analysis PRIVATE ${common_headers})

# Eigen and CLI11 take twice as long to compile at -O2, and nothing here runs in real time.
if(CMAKE_BUILD_TYPE STREQUAL Release AND NOT POLEBANK_SANITIZE)
  target_compile_options(polebank_analysis PRIVATE -O1)
endif()
