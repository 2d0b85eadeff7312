# How every target of this project is compiled. Nothing here reaches a consumer.
function(radarcal_compile_options target)
  set_target_properties(${target} PROPERTIES
    CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  # Without contraction, results do not depend on whether the processor can fuse a multiply-add.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
    -ffp-contract=off -fno-math-errno
    $<$<BOOL:${RADARCAL_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()
