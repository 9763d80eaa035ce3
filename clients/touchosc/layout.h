#pragma once

#include <string>

#include "engine/control/model.h"

namespace polebank::clients::touchosc {

/// A .tosc file that plays `instrument` with no /map: a labelled fader for each of its controls,
/// two octaves of keys from `lowestKey`, and buttons to panic and to follow the server's values.
std::string layoutFor(const Instrument& instrument, int lowestKey, int listeningPort);

}  // namespace polebank::clients::touchosc
