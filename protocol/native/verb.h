#pragma once

#include <string_view>

#include "engine/control/controller.h"
#include "protocol/native/arguments.h"

namespace polebank::protocol {

/// A row of a dialect's table: a message that is known by its name, such as /new, unlike a path.
template <class Request>
struct Verb {
  std::string_view name;
  std::string_view usage;
  Request (*parse)(Arguments&, const Controller&);

  /// Changes nothing. Throws a Refusal, also if arguments are left over.
  [[nodiscard]] Request read(const Message& message, const Controller& controller) const {
    Arguments arguments(message, usage);
    Request request = parse(arguments, controller);
    arguments.finish();
    return request;
  }
};

}  // namespace polebank::protocol
