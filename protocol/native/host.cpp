#include "protocol/native/host.h"

#include "protocol/native/disk.h"

namespace polebank::protocol {

void Host::offload(const SlowWork& work) {
  static const Disk noFiles;
  work(disk_ != nullptr ? *disk_ : noFiles)();
}

}  // namespace polebank::protocol
