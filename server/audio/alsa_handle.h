// Owners for the objects of ALSA's library.
#pragma once

#include <memory>

namespace polebank::server::alsa {

template <auto Release>
struct Releaser {
  void operator()(auto* object) const { Release(object); }
};

template <class Object, auto Release>
using Handle = std::unique_ptr<Object, Releaser<Release>>;

/// Calls a function that gives a new object through its first parameter. Null if that fails.
template <auto Release, class Object, class... Parameters, class... Arguments>
Handle<Object, Release> make(int (*create)(Object**, Parameters...), Arguments... arguments) {
  Object* object = nullptr;
  return Handle<Object, Release>(create(&object, arguments...) < 0 ? nullptr : object);
}

}  // namespace polebank::server::alsa
