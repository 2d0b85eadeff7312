# Every block of the manual that is marked as C++ is a program, and is compiled as C++17.
set(snippets "")
foreach(page README.md docs/cpp.md)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${page})
  file(READ ${PROJECT_SOURCE_DIR}/${page} text)
  while(text MATCHES "```cpp\n([^`]*)```(.*)")
    set(code "${CMAKE_MATCH_1}")
    set(text "${CMAKE_MATCH_2}")
    list(LENGTH snippets number)
    file(GENERATE OUTPUT snippet_${number}.cpp CONTENT "${code}")
    add_executable(snippet_${number} ${CMAKE_CURRENT_BINARY_DIR}/snippet_${number}.cpp)
    set_target_properties(snippet_${number} PROPERTIES CXX_STANDARD 17)
    target_link_libraries(snippet_${number} PRIVATE radarcal::io)
    list(APPEND snippets $<TARGET_FILE:snippet_${number}>)
  endwhile()
endforeach()

add_test(NAME Manual.commands_and_snippets_work
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} ${snippets})
