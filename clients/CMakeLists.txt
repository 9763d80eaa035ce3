add_library(polebank_client STATIC
  polectl/client.cpp
  polectl/play.cpp
  polectl/queries.cpp
)
target_link_libraries(polebank_client PUBLIC polebank_protocol)

add_executable(polectl polectl/main.cpp)
target_compile_definitions(polectl PRIVATE POLEBANK_VERSION="${PROJECT_VERSION}")
target_link_libraries(polectl PRIVATE polebank_client CLI11::CLI11)
install(TARGETS polectl)
