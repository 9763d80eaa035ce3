# All that is installed besides the programs, and the Debian package.
set(data ${CMAKE_INSTALL_DATADIR}/polebank)
set(docs ${CMAKE_INSTALL_DATADIR}/doc/polebank)
set(root ${PROJECT_SOURCE_DIR})

install(DIRECTORY ${root}/presets ${root}/examples ${root}/clients/supercollider
  ${root}/clients/liblo DESTINATION ${data})
install(DIRECTORY ${root}/clients/python DESTINATION ${data}
  REGEX "/(__pycache__|build|[^/]*egg-info)$" EXCLUDE)
install(DIRECTORY ${root}/clients/python/polebank DESTINATION lib/python3/dist-packages
  PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${root}/docs DESTINATION ${docs})
install(FILES ${root}/README.md polebank.conf DESTINATION ${docs})
install(FILES ${root}/LICENSE DESTINATION ${docs} RENAME copyright)

# Debian wants an address, and a changelog. The project has no address, so this one leads nowhere.
set(POLEBANK_MAINTAINER "The Polebank project <polebank@example.org>" CACHE STRING
  "Who the Debian package names as its maintainer")
string(TIMESTAMP date "%a, %d %b %Y 00:00:00 +0000" UTC)
configure_file(changelog.in changelog @ONLY)
set(compress gzip --best --no-name --force)
add_custom_command(OUTPUT changelog.gz COMMAND ${compress} --keep changelog
  DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/changelog)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/changelog.gz DESTINATION ${docs})

# The pages take their options from --help, so they cannot fall behind.
foreach(program polebank polectl)
  add_custom_command(OUTPUT ${program}.1.gz
    COMMAND ${CMAKE_COMMAND} -Dprogram=$<TARGET_FILE:${program}> -Dversion=${PROJECT_VERSION}
      -Dtemplate=${CMAKE_CURRENT_SOURCE_DIR}/${program}.1.in -Dpage=${program}.1
      -P ${CMAKE_CURRENT_SOURCE_DIR}/man_page.cmake
    COMMAND ${compress} ${program}.1
    DEPENDS ${program} $<TARGET_NAME_IF_EXISTS:polebank-analysis> ${program}.1.in man_page.cmake)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${program}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    RENAME ${program})
endforeach()

# All that must be built before the package can be made.
add_custom_target(packaged ALL DEPENDS polebank.1.gz polectl.1.gz changelog.gz)

# A unit names the program in full, and the prefix is known only when it is installed.
function(install_unit template manager name)
  set(unit ${CMAKE_CURRENT_BINARY_DIR}/${manager}/${name}.service)
  install(CODE "
    cmake_path(ABSOLUTE_PATH CMAKE_INSTALL_PREFIX OUTPUT_VARIABLE bindir)
    cmake_path(APPEND bindir \"${CMAKE_INSTALL_BINDIR}\")
    configure_file(\"${CMAKE_CURRENT_SOURCE_DIR}/${template}.service.in\" \"${unit}\" @ONLY)")
  install(FILES ${unit} DESTINATION lib/systemd/${manager})
endfunction()
install_unit(system system polebank)
install_unit(user user polebank)
install_unit(panel user polebank-panel)

# find_package(Polebank) gives Polebank::engine.
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Polebank)
set_target_properties(polebank_engine PROPERTIES EXPORT_NAME engine)
install(TARGETS polebank_engine EXPORT PolebankTargets)
install(EXPORT PolebankTargets NAMESPACE Polebank:: DESTINATION ${config_folder})
install(DIRECTORY ${root}/engine DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/polebank
  FILES_MATCHING PATTERN *.h)
write_basic_package_version_file(PolebankConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES PolebankConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/PolebankConfigVersion.cmake
  DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_NAME polebank)
set(CPACK_PACKAGE_CONTACT "${POLEBANK_MAINTAINER}")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "headless virtual-analog synth server")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Oscillators, filters and envelopes are patched into polyphonic instruments
over OSC, and played from a browser, SuperCollider, TouchOSC, scripts or MIDI.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION sound)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-dejavu-core, rtkit")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "avahi-daemon, fonts-inter, jackd, python3, supercollider-language, libfmt-dev, libhwy-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
  ${CMAKE_CURRENT_SOURCE_DIR}/postinst ${CMAKE_CURRENT_SOURCE_DIR}/prerm)
include(CPack)
