#pragma once

#include <linux/capability.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace framefarm {

// While one lives, its thread may give no thread real-time priority. Where it may, as root, SVT-AV1 gives that to its
// own threads and to the one that opens it. They starve the machine, and Node's event loop can then spin for ever,
// waiting for a thread that it keeps from running.
class OrdinaryPriority {
 public:
  OrdinaryPriority() {
    if (syscall(SYS_capget, &header_, rights_) == 0) capable_ = rights_[0].effective & kNice;
    if (capable_) ToggleCapability();
    getrlimit(RLIMIT_RTPRIO, &limit_);
    const rlimit none{0, limit_.rlim_max};
    if (limit_.rlim_cur > 0) setrlimit(RLIMIT_RTPRIO, &none);
  }

  ~OrdinaryPriority() {
    if (capable_) ToggleCapability();
    if (limit_.rlim_cur > 0) setrlimit(RLIMIT_RTPRIO, &limit_);
  }

  OrdinaryPriority(const OrdinaryPriority&) = delete;
  OrdinaryPriority& operator=(const OrdinaryPriority&) = delete;

 private:
  static constexpr unsigned kNice = 1u << CAP_SYS_NICE;

  void ToggleCapability() {
    rights_[0].effective ^= kNice;
    syscall(SYS_capset, &header_, rights_);
  }

  __user_cap_header_struct header_{_LINUX_CAPABILITY_VERSION_3, 0};
  __user_cap_data_struct rights_[_LINUX_CAPABILITY_U32S_3]{};
  bool capable_ = false;
  rlimit limit_{};
};

}  // namespace framefarm
