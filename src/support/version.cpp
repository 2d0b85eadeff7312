#include "radarcal/types.hpp"

namespace radarcal {

const char* version() { return RADARCAL_VERSION; }

}  // namespace radarcal
