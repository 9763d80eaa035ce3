// SuperCollider's operators, in the order of the numbers that a SynthDef gives them.
#pragma once

#include "engine/name_table.h"

namespace polebank {

inline constexpr auto kUnaryOperators = tableOf(
    {"neg",       "not",       "isNil",      "notNil",     "bitNot",  "abs",       "asFloat",
     "asInteger", "ceil",      "floor",      "frac",       "sign",    "squared",   "cubed",
     "sqrt",      "exp",       "reciprocal", "midicps",    "cpsmidi", "midiratio", "ratiomidi",
     "dbamp",     "ampdb",     "octcps",     "cpsoct",     "log",     "log2",      "log10",
     "sin",       "cos",       "tan",        "asin",       "acos",    "atan",      "sinh",
     "cosh",      "tanh",      "rand",       "rand2",      "linrand", "bilinrand", "sum3rand",
     "distort",   "softclip",  "coin",       "digitValue", "silence", "thru",      "rectWindow",
     "hanWindow", "welWindow", "triWindow",  "ramp",       "scurve"});

inline constexpr auto kBinaryOperators = tableOf({"+",
                                                  "-",
                                                  "*",
                                                  "div",
                                                  "/",
                                                  "mod",
                                                  "==",
                                                  "!=",
                                                  "<",
                                                  ">",
                                                  "<=",
                                                  ">=",
                                                  "min",
                                                  "max",
                                                  "bitAnd",
                                                  "bitOr",
                                                  "bitXor",
                                                  "lcm",
                                                  "gcd",
                                                  "round",
                                                  "roundUp",
                                                  "trunc",
                                                  "atan2",
                                                  "hypot",
                                                  "hypotApx",
                                                  "pow",
                                                  "leftShift",
                                                  "rightShift",
                                                  "unsignedRightShift",
                                                  "fill",
                                                  "ring1",
                                                  "ring2",
                                                  "ring3",
                                                  "ring4",
                                                  "difsqr",
                                                  "sumsqr",
                                                  "sqrsum",
                                                  "sqrdif",
                                                  "absdif",
                                                  "thresh",
                                                  "amclip",
                                                  "scaleneg",
                                                  "clip2",
                                                  "excess",
                                                  "fold2",
                                                  "wrap2",
                                                  "firstArg",
                                                  "rrand",
                                                  "exprand"});

}  // namespace polebank
