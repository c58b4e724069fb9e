pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

set(environment RELATA=${PROJECT_BINARY_DIR}/relata PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}
                PYTHONDONTWRITEBYTECODE=1)

function(relata_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 300)
endfunction()

file(GLOB unit_tests CONFIGURE_DEPENDS unit/*_test.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE engine PkgConfig::CMOCKA)
  relata_test(unit/${name} ${name})
endforeach()

file(GLOB case_folders CONFIGURE_DEPENDS LIST_DIRECTORIES true cases/*)
foreach(folder IN LISTS case_folders)
  get_filename_component(name ${folder} NAME)
  relata_test(cases/${name} ${PYTHON} tests/run_cases.py ${folder})
endforeach()

file(GLOB property_tests CONFIGURE_DEPENDS properties/*_test.py)
foreach(script IN LISTS property_tests)
  get_filename_component(name ${script} NAME_WE)
  relata_test(properties/${name} ${PYTHON} ${script})
endforeach()

relata_test(docs ${PYTHON} tests/run_cases.py README.md docs)

if(TARGET librelata)
  file(GLOB installation_tests CONFIGURE_DEPENDS installation/*_test.py)
  foreach(script IN LISTS installation_tests)
    get_filename_component(name ${script} NAME_WE)
    relata_test(installation/${name} ${PYTHON} ${script})
  endforeach()
endif()

add_subdirectory(fuzz)
