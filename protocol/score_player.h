// Include the headers of playback/ instead.
#pragma once

#include "protocol/playback/score_player.h"
