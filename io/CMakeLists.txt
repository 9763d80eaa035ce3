file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(polebank_io STATIC ${sources})
target_link_libraries(polebank_io PUBLIC polebank_protocol PkgConfig::sndfile PRIVATE PkgConfig::avahi)
