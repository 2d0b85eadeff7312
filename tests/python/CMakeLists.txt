find_package(Python 3.9 REQUIRED COMPONENTS Interpreter)

foreach(topic calibrate tables stream fleet)
  add_test(NAME Python.${topic} COMMAND Python::Interpreter -B -m pytest -q -rs -p no:cacheprovider
    ${CMAKE_CURRENT_SOURCE_DIR}/test_${topic}.py)
  set_tests_properties(Python.${topic} PROPERTIES LABELS python ENVIRONMENT_MODIFICATION
    "PYTHONPATH=set:${PROJECT_BINARY_DIR}/python;PATH=path_list_prepend:${PROJECT_BINARY_DIR}")
endforeach()
