// A released path, which stays so that programs keep compiling. New code includes the header below.
#pragma once

#include <gevchain/mle.hpp>
