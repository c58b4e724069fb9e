# What `cmake --install` copies. No installed file names the prefix, so the whole can be moved.
include(CMakePackageConfigHelpers)

set(manual_page ${PROJECT_BINARY_DIR}/relata.1)
add_custom_command(OUTPUT ${manual_page}
                   COMMAND ${PYTHON} ${CMAKE_CURRENT_LIST_DIR}/manual_page.py
                           $<TARGET_FILE:relata> ${manual_page}
                   DEPENDS relata ${CMAKE_CURRENT_LIST_DIR}/manual_page.py VERBATIM)
add_custom_target(manual_page ALL DEPENDS ${manual_page})

install(TARGETS relata)
install(FILES ${manual_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES editors/bash_completion.sh RENAME relata
        DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/bash-completion/completions)
install(DIRECTORY ${shipped_folders} editors/vscode DESTINATION ${CMAKE_INSTALL_DATADIR}/relata
        PATTERN __pycache__ EXCLUDE)
install(FILES README.md CONTRIBUTING.md TYPE DOC OPTIONAL)
install(DIRECTORY docs examples TYPE DOC PATTERN build EXCLUDE)

install(TARGETS librelata EXPORT relata INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES engine/include/relata.h TYPE INCLUDE)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/relata)
write_basic_package_version_file(relata-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT relata NAMESPACE relata:: FILE relata-targets.cmake DESTINATION ${package_folder})
install(FILES cmake/relata-config.cmake ${PROJECT_BINARY_DIR}/relata-config-version.cmake
        DESTINATION ${package_folder})

file(RELATIVE_PATH headers_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/relata.pc.in relata.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/relata.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
