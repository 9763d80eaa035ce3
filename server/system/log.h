#pragma once

#include <cstdint>
#include <string_view>

namespace polebank::server {

/// Sends the log to standard error, in the journal's form if that is where it leads. A line that
/// would have to wait for its reader is counted instead.
void startLog();

/// Whether a line may wait for its reader: offline, no sound depends on it.
enum class Patience : std::uint8_t { kNone, kEndless };

/// Sends it to standard output instead, which is what sclang shows, in the words that sclang's post
/// window colours. `verbosity` is scsynth's: -1 leaves out news, and -2 all but errors.
void logAsScsynth(int verbosity, Patience patience);
bool logsAsScsynth();

/// How scsynth begins the line for a command that it refuses. Clients look for it.
inline constexpr std::string_view kFailureInServer = "FAILURE IN SERVER ";

/// After `logAsScsynth`, for what a client has asked to see, such as the values of a Poll.
void post(std::string_view text);

}  // namespace polebank::server
