foreach(part output export report)
  add_subdirectory(${part})
endforeach()
