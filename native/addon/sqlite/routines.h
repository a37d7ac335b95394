// The SQL functions that plans call.
#pragma once

#include <napi.h>

#include <string>

#include "connection.h"

namespace fmsql {

enum RoutineFlags {
  // Called with NULL arguments too. Otherwise any NULL makes the result NULL.
  kTakesNull = 1,
  // Must run each time that it is reached.
  kHasEffects = 2,
};

// Defines `fm_NAME`.
void DefineRoutine(Connection &connection, const std::string &name, Napi::Function body, int flags);

// Defines the aggregate `fm_NAME`, which folds numbers with `combine`. `name` is sum, minimum or maximum.
void DefineAggregate(Connection &connection, const std::string &name, Napi::Function combine, Napi::Function negate);

// Defines the aggregate `fm_NAME`, for which `create` makes an Accumulator of ts/dialect/routines/accumulators.ts.
void DefineAccumulator(Connection &connection, const std::string &name, Napi::Function create);

}  // namespace fmsql
