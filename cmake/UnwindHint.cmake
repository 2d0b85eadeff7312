# On Debian and Ubuntu, Ceres asks for glog, and glog for a libunwind that it then does not use.
# LLVM's libunwind, which libc++-dev puts in the place of the usual one, keeps its header in a
# subfolder where glog does not look.
find_path(Unwind_INCLUDE_DIR libunwind.h PATH_SUFFIXES libunwind)
mark_as_advanced(Unwind_INCLUDE_DIR)
