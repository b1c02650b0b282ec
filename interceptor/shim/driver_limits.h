#pragma once

#include "interceptor/shim/driver_offer.h"
#include "interceptor/shim/fact.h"

namespace glreel::shim {

// Adds the name and the value of each limit and alignment that the current context has.
void add_driver_limits(const DriverOffer& offer, bool has_fixed_function, Fact& fact);

}  // namespace glreel::shim
