find_package(Eigen3 CONFIG REQUIRED)
pkg_check_modules(cairo REQUIRED IMPORTED_TARGET cairo)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(polebank_plot STATIC ${sources})
target_link_libraries(polebank_plot
  PUBLIC polebank_protocol
  PRIVATE PkgConfig::cairo PkgConfig::sndfile Eigen3::Eigen CLI11::CLI11)
target_precompile_headers(polebank_plot PRIVATE ${common_headers})
