# ebb_unity_by_folder(<target>)
#
# With CMAKE_UNITY_BUILD, compiles each folder of the target as one translation unit. Private names differ within a
# folder, because clang-tidy reads it that way too, but not from one folder to the next.
function(ebb_unity_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
