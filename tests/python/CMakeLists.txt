foreach(topic calibrate frames tables stream fleet)
  radarcal_add_python_test(Python.${topic} test_${topic}.py)
endforeach()
