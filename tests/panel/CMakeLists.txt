# The panel's page, in headless Chromium against a real server. They play in real time.
set(environment
  POLEBANK=$<TARGET_FILE:polebank>
  POLECTL=$<TARGET_FILE:polectl>
  PYTHONPATH=${PROJECT_SOURCE_DIR}/clients/python)
foreach(part play notes patch see look)
  add_test(NAME Page.${part} COMMAND /usr/bin/python3 -B -m unittest --verbose test_${part}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Page.${part} PROPERTIES
    LABELS panel RUN_SERIAL ON TIMEOUT 600 ENVIRONMENT "${environment}")
endforeach()

# For `./dev check panel`.
add_custom_target(panel_tests DEPENDS polebank polectl)
