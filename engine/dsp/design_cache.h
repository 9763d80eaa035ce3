#pragma once

#include <map>
#include <memory>
#include <mutex>

namespace polebank {

/// `design(spec)`, shared by all who hold it at once: that saves the work, and keeps the tables in
/// the processor's cache. The last one made stays even when nobody holds it.
template <class Spec, class Design>
std::shared_ptr<const Design> shareDesign(const Spec& spec, Design (*design)(const Spec&)) {
  static std::mutex mutex;
  static std::map<Spec, std::weak_ptr<const Design>> designs;
  static std::shared_ptr<const Design> newest;
  const std::scoped_lock lock(mutex);
  if (const auto found = designs.find(spec); found != designs.end()) {
    if (auto held = found->second.lock()) return held;
  }
  newest = std::make_shared<const Design>(design(spec));
  std::erase_if(designs, [](const auto& entry) { return entry.second.expired(); });
  designs[spec] = newest;
  return newest;
}

}  // namespace polebank
