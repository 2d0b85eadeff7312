option(RADARCAL_TEST_REBUILDS "Also run the packaging tests that compile the library again" OFF)

# A program without the sanitizers cannot link a library that has them.
if(RADARCAL_SANITIZE OR NOT RADARCAL_INSTALL)
  return()
endif()

set(cases installed)
find_program(DPKG_SHLIBDEPS dpkg-shlibdeps)
if(DPKG_SHLIBDEPS)
  list(APPEND cases deb)
endif()
if(RADARCAL_TEST_REBUILDS)
  list(APPEND cases shared subdirectory fetched)
endif()

foreach(case IN LISTS cases)
  add_test(NAME Packaging.${case}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${case} ${PROJECT_BINARY_DIR})
  set_tests_properties(Packaging.${case} PROPERTIES LABELS packaging SKIP_RETURN_CODE 77)
endforeach()
if(RADARCAL_TEST_REBUILDS)
  # The slowest test starts first.
  set_tests_properties(Packaging.fetched PROPERTIES COST 1000)
endif()
