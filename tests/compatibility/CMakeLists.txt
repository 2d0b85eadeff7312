# What worked with a release still works, but for the breaks in CHANGELOG.md, and what users stored
# with it still opens. Each written_by_ folder has files that a release wrote from its own simulator.
set(files ${CMAKE_CURRENT_SOURCE_DIR}/written_by_1.0)

add_executable(released_names released_names.cpp)
set_target_properties(released_names PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_compile_options(released_names PRIVATE
  -O0 -Wall -Wextra $<$<BOOL:${RADARCAL_WARNINGS_AS_ERRORS}>:-Werror>)
target_link_libraries(released_names PRIVATE radarcal::io)
add_test(NAME Compatibility.cpp COMMAND released_names ${files})

add_test(NAME Compatibility.flags
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/released_flags.sh $<TARGET_FILE:radarcal_cli> ${files})

add_test(NAME Compatibility.stored_files
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/stored_files.sh $<TARGET_FILE:radarcal_cli>
          ${CMAKE_CURRENT_SOURCE_DIR}/written_by_19891de)

if(RADARCAL_BUILD_PYTHON)
  radarcal_add_python_test(Compatibility.python test_released_names.py)
endif()
