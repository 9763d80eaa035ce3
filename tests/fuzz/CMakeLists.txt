# CI runs each briefly, from its seeds and with fixed dice. `./dev fuzz` runs them for longer.
add_library(fuzz_bench STATIC bench.cpp)
target_link_libraries(fuzz_bench PUBLIC polebank_protocol)
target_precompile_headers(fuzz_bench PRIVATE ${common_headers})

foreach(name osc slip pole midi scala synthdef)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE fuzz_bench)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_precompile_headers(fuzz_${name} REUSE_FROM fuzz_bench)
  add_test(NAME Fuzz.${name}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run $<TARGET_FILE:fuzz_${name}> -seed=1 -runs=1000)
  set_tests_properties(Fuzz.${name} PROPERTIES LABELS fuzz TIMEOUT 300)
endforeach()
