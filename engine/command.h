// What an engine can be asked to do. Every protocol, live or from a file, ends up as these.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/ramp.h"

namespace polebank {
struct SoundFile;
}

namespace polebank::command {

/// An input's first value, or a setting.
struct Option {
  std::string name;
  std::variant<double, std::string> value;
  std::shared_ptr<const SoundFile> file = {};  ///< the one that the value names, if it is a file
};

struct NewInstrument {
  static constexpr int kDefaultVoices = 16;
  std::string path;
  double voices = kDefaultVoices;
};

struct NewNode {
  std::string path;
  std::string type;
  std::vector<Option> options;
};

struct Free {
  std::string path;
  double seconds = 0;
};

struct Clear {};

struct Connect {
  std::string from;
  std::string to;
  double depth = 1;
  double seconds = 0;
};

struct Disconnect {
  std::string from;
  std::string to;
  double seconds = 0;
};

/// Sets all of `paths`, or none if one cannot be set.
struct Set {
  std::vector<std::string> paths;
  double value = 0;
  double seconds = 0;
  Curve curve = Curve::kLinear;
};

struct Note {
  std::string instrument;
  double key = 0;
  double velocity = 0;  ///< 0 releases
  std::optional<double> seconds;
};

struct Panic {};

/// Scales the whole output.
struct Volume {
  double value = 1;
  double seconds = 0;
};

/// Fades the whole output to silence, until a FadeIn.
struct FadeOut {
  double seconds = 0;
};

struct FadeIn {
  double seconds = 0;
};

}  // namespace polebank::command

namespace polebank {

using Command =
    std::variant<command::NewInstrument, command::NewNode, command::Free, command::Clear,
                 command::Connect, command::Disconnect, command::Set, command::Note, command::Panic,
                 command::Volume, command::FadeOut, command::FadeIn>;

}  // namespace polebank
