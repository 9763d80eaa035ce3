// Include the headers of playback/ instead.
#pragma once

#include "protocol/playback/rehearsal.h"
#include "protocol/playback/score_player.h"
