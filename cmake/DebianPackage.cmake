# `cpack` in the build folder makes a .deb of the command, the libraries and the headers.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The radarcal authors <maintainers@radarcal.invalid>")
set(CPACK_PACKAGE_DESCRIPTION
  "Finds where the radars on a car or robot are mounted, from their Doppler alone.\n"
  "This package has the command, the C++ libraries and their headers.")
string(JOIN "" CPACK_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# dpkg-shlibdeps finds what the command needs. Whoever links the static libraries also needs the
# development packages of what those link.
if(NOT BUILD_SHARED_LIBS)
  file(STRINGS scripts/packages.txt linked_packages REGEX "^linked ")
  list(TRANSFORM linked_packages REPLACE "^linked +([^ ]+).*" "\\1")
  list(JOIN linked_packages ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
endif()

include(CPack)
