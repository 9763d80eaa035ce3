#pragma once

namespace polebank::server {

/// Sends the log to standard error, in the journal's form if that is where it leads. A line that
/// would have to wait for its reader is counted instead.
void startLog();

}  // namespace polebank::server
