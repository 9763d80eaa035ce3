# Each preset becomes a raw string literal, so that the programs need no files beside them.
file(GLOB presets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/presets/*.pole)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${presets})
foreach(preset IN LISTS presets)
  cmake_path(GET preset STEM name)
  file(READ ${preset} text)
  string(APPEND preset_texts "{\"${name}\", R\"pole(${text})pole\"},\n")
endforeach()
file(CONFIGURE OUTPUT preset_texts.inc CONTENT "@preset_texts@" @ONLY)

add_library(polebank_protocol STATIC
  arguments.cpp
  interpreter.cpp
  mapping/faders.cpp
  mapping/mapper.cpp
  mapping/span.cpp
  message.cpp
  midi/channels.cpp
  midi/midi_file.cpp
  midi/part.cpp
  midi/receiver.cpp
  midi/receiver_messages.cpp
  midi/routes.cpp
  midi/scala.cpp
  midi/tuning.cpp
  osc_packet.cpp
  pattern.cpp
  peer.cpp
  pole_line.cpp
  presets.cpp
  readback.cpp
  request.cpp
  score.cpp
  score_files.cpp
  score_player.cpp
  scsynth/dialect.cpp
  scsynth/dialect_controls.cpp
  scsynth/dialect_nodes.cpp
  scsynth/node_tree.cpp
  scsynth/synth.cpp
  stream_framing.cpp
  subscribers.cpp
  text_encoding.cpp
)
target_include_directories(polebank_protocol PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(polebank_protocol PUBLIC polebank_engine PRIVATE PkgConfig::liblo)
