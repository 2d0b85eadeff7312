foreach(topic calibrate frames tables stream follow fleet)
  radarcal_add_python_test(Python.${topic} test_${topic}.py)
endforeach()
