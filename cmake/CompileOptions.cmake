# How every target of this project is compiled. Nothing here reaches a consumer.
function(radarcal_compile_options target)
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  # Eigen allocates differently with AVX than without, under the same symbol names. In a namespace
  # of our own, the linker cannot mix our copy with that of Ceres or of a -march=native consumer.
  target_compile_definitions(${target} PRIVATE Eigen=RadarcalEigen)
  # Without contraction, results do not depend on whether the processor can fuse a multiply-add.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
    -ffp-contract=off -fno-math-errno
    $<$<BOOL:${RADARCAL_WARNINGS_AS_ERRORS}>:-Werror>)
  # GCC 12 sees an overlap that is not there in "text" + std::string (its bug 105329).
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
endfunction()

if(RADARCAL_SANITIZE)
  add_compile_options(
    -fsanitize=${RADARCAL_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${RADARCAL_SANITIZE})
endif()
