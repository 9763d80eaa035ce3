pkg_check_modules(pulse REQUIRED IMPORTED_TARGET libpulse)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/server/main.cpp$")
add_library(polebank_server STATIC ${sources})
target_link_libraries(polebank_server
  PUBLIC polebank_io spdlog::spdlog PkgConfig::sndfile Threads::Threads
  PRIVATE PkgConfig::rtaudio PkgConfig::rtmidi PkgConfig::jack PkgConfig::alsa PkgConfig::pulse
    PkgConfig::systemd Boost::headers)
target_precompile_headers(polebank_server PRIVATE ${common_headers} <spdlog/spdlog.h> <filesystem>)

add_executable(polebank main.cpp)
target_compile_definitions(polebank PRIVATE POLEBANK_VERSION="${PROJECT_VERSION}")
target_link_libraries(polebank PRIVATE polebank_server CLI11::CLI11)
install(TARGETS polebank)
