add_library(polebank_client STATIC
  polectl/client.cpp
  polectl/completion.cpp
  polectl/play.cpp
  polectl/queries.cpp
  polectl/shell.cpp
  polectl/status.cpp
  polectl/touchosc.cpp
  touchosc/layout.cpp
  touchosc/tosc_file.cpp
)
target_link_libraries(polebank_client
  PUBLIC polebank_io
  PRIVATE PkgConfig::libedit pugixml::pugixml ZLIB::ZLIB)
target_precompile_headers(polebank_client PRIVATE ${common_headers})

add_executable(polectl polectl/main.cpp)
target_compile_definitions(polectl PRIVATE POLEBANK_VERSION="${PROJECT_VERSION}")
target_link_libraries(polectl PRIVATE polebank_client CLI11::CLI11)
install(TARGETS polectl)

add_executable(liblo_example liblo/arpeggio.cpp)
target_link_libraries(liblo_example PRIVATE PkgConfig::liblo)
