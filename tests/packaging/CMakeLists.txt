option(RADARCAL_TEST_REBUILDS "Also run the packaging tests that compile the library again" OFF)

# Never built: it tells clang-tidy and editors how the consumer's files are compiled.
add_library(consumer_sources OBJECT EXCLUDE_FROM_ALL
  consumer/own_eigen.cpp consumer/uses_core.cpp consumer/uses_io.cpp)
set_target_properties(consumer_sources PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_link_libraries(consumer_sources PRIVATE radarcal::io Eigen3::Eigen)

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
  # The slowest tests start first.
  set_tests_properties(Packaging.subdirectory Packaging.fetched PROPERTIES COST 1000)
endif()
