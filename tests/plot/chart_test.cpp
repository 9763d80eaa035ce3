#include "server/plot/chart.h"
