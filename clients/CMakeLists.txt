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

# The page's files become string literals, so that the program needs no files beside it.
set(page ${CMAKE_CURRENT_SOURCE_DIR}/panel/page)
file(GLOB_RECURSE page_files CONFIGURE_DEPENDS RELATIVE ${page} ${page}/*)
list(FILTER page_files INCLUDE REGEX "\\.(html|js|css|svg|png|webmanifest)$")
list(TRANSFORM page_files PREPEND ${page}/ OUTPUT_VARIABLE page_paths)
add_custom_command(OUTPUT page_files.inc VERBATIM
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${page} "-DNAMES=${page_files}" -DOUTPUT=page_files.inc
    -P ${CMAKE_CURRENT_SOURCE_DIR}/panel/embed_page.cmake
  DEPENDS ${page_paths} panel/embed_page.cmake)
add_custom_target(panel_page DEPENDS page_files.inc)

file(GLOB panel_sources CONFIGURE_DEPENDS panel/*.cpp)
add_library(polebank_panel STATIC ${panel_sources})
add_dependencies(polebank_panel panel_page)
target_include_directories(polebank_panel PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_compile_options(polebank_panel PRIVATE -Wno-overlength-strings)
target_link_libraries(polebank_panel
  PUBLIC polebank_io PRIVATE PkgConfig::websockets PkgConfig::jansson PkgConfig::qrencode)

add_executable(polectl polectl/main.cpp)
target_compile_definitions(polectl PRIVATE POLEBANK_VERSION="${PROJECT_VERSION}")
target_link_libraries(polectl PRIVATE polebank_client polebank_panel CLI11::CLI11)
install(TARGETS polectl)

add_executable(liblo_example liblo/arpeggio.cpp)
target_link_libraries(liblo_example PRIVATE PkgConfig::liblo)
