add_library(polebank_server STATIC
  audio/device.cpp
  audio/null_device.cpp
  audio/recorder.cpp
  audio/rtaudio_device.cpp
  audio/wav_file.cpp
  cli/check.cpp
  cli/listings.cpp
  cli/render.cpp
  cli/serve.cpp
  live/dispatcher.cpp
  live/frame_clock.cpp
  live/scheduler.cpp
  midi/midi_input.cpp
  midi/midi_ports.cpp
  midi/midi_sources.cpp
  net/access.cpp
  net/network.cpp
  net/socket_address.cpp
  net/tcp_connection.cpp
  net/udp_socket.cpp
)
target_link_libraries(polebank_server
  PUBLIC polebank_protocol spdlog::spdlog PkgConfig::sndfile Threads::Threads
  PRIVATE PkgConfig::rtaudio PkgConfig::rtmidi PkgConfig::jack)

add_executable(polebank main.cpp)
target_compile_definitions(polebank PRIVATE POLEBANK_VERSION="${PROJECT_VERSION}")
target_link_libraries(polebank PRIVATE polebank_server CLI11::CLI11)
install(TARGETS polebank)
