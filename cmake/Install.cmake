# Install rules, and the files that find_package(radarcal) reads.
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/radarcal)

# Sets `result` to the packages that define the imported targets which `target` links. Users of a
# shared library need none of them.
function(radarcal_linked_packages target result)
  set(packages "")
  get_target_property(libraries ${target} LINK_LIBRARIES)
  get_target_property(type ${target} TYPE)
  foreach(library IN LISTS libraries)
    if(type STREQUAL "STATIC_LIBRARY" AND library MATCHES "^([A-Za-z0-9_-]+)::")
      # A namespace has its package's name, with this one exception.
      string(REGEX REPLACE "^SQLite$" "SQLite3" package ${CMAKE_MATCH_1})
      list(APPEND packages ${package})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES packages)
  set(${result} ${packages} PARENT_SCOPE)
endfunction()

install(TARGETS radarcal EXPORT radarcalTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT radarcalTargets NAMESPACE radarcal:: DESTINATION ${config_folder})
install(DIRECTORY include/radarcal TYPE INCLUDE PATTERN io EXCLUDE)
radarcal_linked_packages(radarcal core_packages)

if(RADARCAL_BUILD_IO)
  install(TARGETS radarcal_io EXPORT radarcalIoTargets)
  install(EXPORT radarcalIoTargets NAMESPACE radarcal:: DESTINATION ${config_folder})
  install(DIRECTORY include/radarcal/io DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/radarcal)
  radarcal_linked_packages(radarcal_io io_packages)
  set_property(TARGET radarcal_io APPEND PROPERTY INSTALL_RPATH $ORIGIN)
endif()

if(TARGET radarcal_cli)
  install(TARGETS radarcal_cli)
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_property(TARGET radarcal_cli APPEND PROPERTY INSTALL_RPATH $ORIGIN/${bin_to_lib})
  endif()
endif()

configure_file(cmake/radarcalConfig.cmake.in radarcalConfig.cmake @ONLY)
# Most programs that were written for an earlier major version still build; CHANGELOG.md has the rest.
write_basic_package_version_file(radarcalConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/radarcalConfig.cmake
  ${PROJECT_BINARY_DIR}/radarcalConfigVersion.cmake
  cmake/UnwindHint.cmake
  DESTINATION ${config_folder})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/radarcal RENAME copyright)
install(FILES package.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/radarcal)
