// Everything: all of bayes.hpp, and the analysis of many series at once.
#pragma once

#include <gevchain/detail/hide_macros.inc>

#include <gevchain/batch/many_series.hpp>
#include <gevchain/bayes.hpp>

#include <gevchain/detail/restore_macros.inc>
