add_executable(callbacks callbacks.cpp)
target_link_libraries(callbacks PRIVATE test_support)
target_compile_options(callbacks PRIVATE -O1)

add_executable(midi_latency midi_latency.cpp)
target_link_libraries(midi_latency PRIVATE PkgConfig::jack)

add_executable(osc_probe osc_probe.cpp)
target_link_libraries(osc_probe PRIVATE PkgConfig::jack PkgConfig::liblo)
