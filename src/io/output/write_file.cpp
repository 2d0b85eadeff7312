#include "radarcal/io/write.hpp"
