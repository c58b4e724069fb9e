# Lets the program and the library find the shipped data, in the build tree and once installed.
include(GNUInstallDirs)
set(shipped_folders metamodels rules codegen)

# Links, not copies, so that an edited rule or template needs no rebuild.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/relata)
file(REAL_PATH ${PROJECT_BINARY_DIR}/share/relata data_folder)
file(REAL_PATH ${PROJECT_SOURCE_DIR} source_folder)
foreach(folder IN LISTS shipped_folders)
  file(RELATIVE_PATH link_target ${data_folder} ${source_folder}/${folder})
  file(CREATE_LINK ${link_target} ${data_folder}/${folder} SYMBOLIC)
endforeach()

set(installed_data ${CMAKE_INSTALL_FULL_DATADIR}/relata)
file(RELATIVE_PATH from_program ${CMAKE_INSTALL_FULL_BINDIR} ${installed_data})
file(RELATIVE_PATH from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${installed_data})
set_property(SOURCE engine/jobs/data_folders.c PROPERTY COMPILE_DEFINITIONS
             DATA_FROM_PROGRAM="${from_program}" DATA_FROM_LIBRARY="${from_library}")
